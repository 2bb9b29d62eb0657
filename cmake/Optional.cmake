# How a part of Ritz is left out when its libraries are missing.

# ritz_needs(LIBRARIES variables...): skips the rest of this folder, with a note, unless each variable is true.
macro(ritz_needs libraries)
    get_filename_component(ritz_part ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    set(ritz_reason "")
    foreach(ritz_found ${ARGN})
        if(NOT ${ritz_found})
            set(ritz_reason "it needs ${libraries}")
        endif()
    endforeach()
    if(ritz_part IN_LIST RITZ_WITHOUT)
        set(ritz_reason "RITZ_WITHOUT names it")
    endif()
    if(ritz_reason)
        message(STATUS "Ritz leaves out `${ritz_part}`: ${ritz_reason}")
        # The program would still load what an earlier build has left.
        file(REMOVE ${PROJECT_BINARY_DIR}/lib/ritz/${ritz_part}.so)
        return()
    endif()
endmacro()

# Sets MPI_FOUND and defines PkgConfig::MPI. Debian names its default MPI first; the others are Open MPI and MPICH.
macro(ritz_find_mpi)
    pkg_search_module(MPI QUIET IMPORTED_TARGET mpi-c ompi-c mpich)
endmacro()

# Sets FLTK_FOUND and defines FLTK::fltk.
macro(ritz_find_fltk)
    find_path(FLTK_INCLUDE_DIR FL/Fl.H)
    find_library(FLTK_LIBRARY fltk)
    set(FLTK_FOUND OFF)
    if(FLTK_INCLUDE_DIR AND FLTK_LIBRARY)
        set(FLTK_FOUND ON)
        # The headers of FLTK 1.4 may include Cairo's.
        pkg_check_modules(FLTK_CAIRO QUIET cairo)
        add_library(FLTK::fltk INTERFACE IMPORTED)
        target_include_directories(FLTK::fltk INTERFACE ${FLTK_INCLUDE_DIR} ${FLTK_CAIRO_INCLUDE_DIRS})
        target_link_libraries(FLTK::fltk INTERFACE ${FLTK_LIBRARY})
    endif()
endmacro()

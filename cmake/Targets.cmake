# How a folder of src/ becomes a target, and the compiler settings that all targets share.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A generator expression stops a multi-configuration generator from adding a folder of its own.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
# -O3 is kept for the folders that loop over cells and entries: elsewhere it only slows the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers -Wno-psabi
                    -fno-math-errno -fno-semantic-interposition)
add_link_options(LINKER:--as-needed)
if(NOT PROJECT_IS_TOP_LEVEL)
    # A host's settings must not hide the modules' tables, join files or remove the checks for NaN.
    unset(CMAKE_CXX_VISIBILITY_PRESET)
    set(CMAKE_UNITY_BUILD OFF)
    add_compile_options(-fno-fast-math $<$<CONFIG:>:-O2>)
endif()
if(RITZ_WARNINGS_AS_ERRORS)
    add_compile_options(-Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 reports overlaps and overflows that do not exist in std::string's operator+ (GCC bug 105329).
    add_compile_options(-Wno-restrict -Wno-stringop-overflow -Wno-stringop-overread)
endif()
if(RITZ_PORTABLE)
    add_compile_definitions(RITZ_PORTABLE)
endif()
if(RITZ_SANITIZE)
    add_compile_definitions(RITZ_ASSERTIONS)
    add_compile_options(-fsanitize=${RITZ_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${RITZ_SANITIZE})
endif()

# The build tree is laid out like an installation, so the program finds its parts the same way in both.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/ritz)
foreach(folder stdlib examples)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/ritz/${folder} SYMBOLIC)
endforeach()

function(ritz_add_subdirectories parent)
    file(GLOB lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${parent}/*/CMakeLists.txt)
    foreach(list ${lists})
        get_filename_component(folder ${list} DIRECTORY)
        # A project of its own, such as a host that a test builds, is no part of this one.
        file(STRINGS ${list} is_project REGEX "^project\\(")
        if(NOT is_project)
            add_subdirectory(${folder})
        endif()
    endforeach()
endfunction()

# ritz_precompile(TARGET [headers...]): parses the usual headers, and these, once for the whole target.
# That takes a third off a clean build, but defeats a compiler cache.
function(ritz_precompile target)
    if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
        target_precompile_headers(${target} PRIVATE <algorithm> <array> <complex> <fmt/core.h> <functional> <memory>
                                  <optional> <span> <string> <vector> ${ARGN})
    endif()
endfunction()

# ritz_library(NAME [NUMERICAL] [USES targets...]): the static library ritz_NAME, from this folder's sources.
function(ritz_library name)
    cmake_parse_arguments(ARG "NUMERICAL" "" "USES" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    add_library(ritz_${name} STATIC ${sources})
    target_include_directories(ritz_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_link_libraries(ritz_${name} PUBLIC ${ARG_USES})
    ritz_precompile(ritz_${name})
    if(ARG_NUMERICAL)
        target_compile_options(ritz_${name} PRIVATE $<$<CONFIG:Release>:-O3>)
        if(RITZ_SANITIZE)
            target_compile_options(ritz_${name} PRIVATE -O1)
        endif()
    endif()
endfunction()

# Writes the generated sources, which the linter needs.
add_custom_target(ritz_generated)

# Builds `ritz`, and the editor unless it is left out.
add_custom_target(ritz_programs)

# Builds every module. Programs that may load one depend on it.
add_custom_target(ritz_modules)

# ritz_module(NAME [USES targets...]): the shared object lib/ritz/NAME.so, loaded on first use (base/process/module.hpp).
function(ritz_module name)
    cmake_parse_arguments(ARG "" "" "USES" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    add_library(ritz_module_${name} MODULE ${sources})
    target_link_libraries(ritz_module_${name} PRIVATE ritz_base ${ARG_USES})
    set_target_properties(ritz_module_${name} PROPERTIES
        PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib/ritz>)
    add_dependencies(ritz_modules ritz_module_${name})
    install(TARGETS ritz_module_${name} LIBRARY DESTINATION lib/ritz)
endfunction()

# Debian has no Mmg, so `./dev test` puts conda-forge's in a folder that only this module looks at.
set(RITZ_MMG_PREFIX "" CACHE PATH "An installation of Mmg for this build alone, which is left out of `cmake --install`")
find_path(mmg_headers mmg/libmmg.h HINTS ${RITZ_MMG_PREFIX}/include NO_CACHE)
find_library(mmg_library mmg HINTS ${RITZ_MMG_PREFIX}/lib NO_CACHE)
ritz_needs("Mmg (conda-forge's mmgsuite)" mmg_headers mmg_library)

if(RITZ_MMG_PREFIX)
    # As ritz_module, without the installation: no package may depend on that folder.
    add_library(ritz_module_mmg MODULE mmg.cpp)
    target_link_libraries(ritz_module_mmg PRIVATE ritz_base ${mmg_library})
    set_target_properties(ritz_module_mmg PROPERTIES
        PREFIX "" OUTPUT_NAME mmg LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib/ritz>)
    add_dependencies(ritz_modules ritz_module_mmg)
else()
    ritz_module(mmg USES ${mmg_library})
endif()
target_include_directories(ritz_module_mmg SYSTEM PRIVATE ${mmg_headers})

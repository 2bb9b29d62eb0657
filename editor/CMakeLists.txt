# A program of its own, so that `ritz` never loads FLTK to run a script. `ritz --edit` starts it.
ritz_find_fltk()
find_library(FLTK_IMAGES_LIBRARY fltk_images)
find_path(CMARK_INCLUDE_DIR cmark-gfm-extension_api.h)
find_library(CMARK_LIBRARY cmark-gfm)
find_library(CMARK_EXTENSIONS_LIBRARY cmark-gfm-extensions)
ritz_needs("FLTK and cmark-gfm" FLTK_FOUND FLTK_IMAGES_LIBRARY CMARK_INCLUDE_DIR CMARK_LIBRARY CMARK_EXTENSIONS_LIBRARY)

# The editor and the plot window share their dialog for files, their scale and their memory of places.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/src/modules/window/desktop/*.cpp)
add_executable(ritz-edit ${sources})
target_include_directories(ritz-edit PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ritz-edit PRIVATE ritz_analysis FLTK::fltk)
ritz_precompile(ritz-edit)
# It waits for the keyboard, so optimising it more would only slow the build.
target_compile_options(ritz-edit PRIVATE $<$<CONFIG:Release>:-O1>)
add_dependencies(ritz-edit ritz)
add_dependencies(ritz_programs ritz-edit)

# The Help menu shows the manual, which a build tree has where an installation does.
target_link_libraries(ritz-edit PRIVATE ${FLTK_IMAGES_LIBRARY} ${CMARK_EXTENSIONS_LIBRARY} ${CMARK_LIBRARY})
target_include_directories(ritz-edit SYSTEM PRIVATE ${CMARK_INCLUDE_DIR})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/doc/ritz)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/docs ${PROJECT_BINARY_DIR}/share/doc/ritz/docs SYMBOLIC)

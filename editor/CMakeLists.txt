# A program of its own, so that `ritz` never loads FLTK to run a script. `ritz --edit` starts it.
ritz_find_fltk()
ritz_needs(FLTK FLTK_FOUND)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ritz-edit ${sources})
target_include_directories(ritz-edit PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ritz-edit PRIVATE ritz_api FLTK::fltk)
ritz_precompile(ritz-edit)
# It waits for the keyboard, so optimising it more would only slow the build.
target_compile_options(ritz-edit PRIVATE $<$<CONFIG:Release>:-O1>)
add_dependencies(ritz-edit ritz)
add_dependencies(ritz_programs ritz-edit)

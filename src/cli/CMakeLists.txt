file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ritz ${sources})
target_link_libraries(ritz PRIVATE ritz_api ritz_regression)
add_dependencies(ritz ritz_modules)

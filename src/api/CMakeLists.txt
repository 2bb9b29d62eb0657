ritz_library(api USES ritz_builtins ritz_syntax)
target_compile_definitions(ritz_api PRIVATE RITZ_VERSION="${PROJECT_VERSION}")

# What hosts link, as Ritz::ritz. The program links the static libraries instead, which start faster.
add_library(ritz_shared SHARED $<TARGET_OBJECTS:ritz_api>)
add_library(Ritz::ritz ALIAS ritz_shared)
target_link_libraries(ritz_shared PRIVATE ritz_builtins ritz_syntax)
target_link_options(ritz_shared PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(ritz_shared INTERFACE cxx_std_20)
target_include_directories(ritz_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
set_target_properties(ritz_shared PROPERTIES
    OUTPUT_NAME ritz EXPORT_NAME ritz SOVERSION 0 LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib>)
add_dependencies(ritz_shared ritz_modules)
configure_file(ritz.hpp ${PROJECT_BINARY_DIR}/include/ritz/ritz.hpp COPYONLY)
configure_file(../runtime/settings.hpp ${PROJECT_BINARY_DIR}/include/ritz/runtime/settings.hpp COPYONLY)

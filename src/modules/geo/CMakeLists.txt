# A program and not a shared object, as a `.geo` file can end the process that reads it.
find_path(GMSH_INCLUDE_DIR gmsh.h)
find_library(GMSH_LIBRARY gmsh)
ritz_needs(Gmsh GMSH_INCLUDE_DIR GMSH_LIBRARY)

add_executable(ritz_mesh_geo main.cpp ../gmsh/process_state.cpp ../gmsh/session.cpp)
target_include_directories(ritz_mesh_geo PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(ritz_mesh_geo SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(ritz_mesh_geo PRIVATE ${GMSH_LIBRARY})
set_target_properties(ritz_mesh_geo PROPERTIES
    OUTPUT_NAME mesh-geo RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/ritz)
add_dependencies(ritz_modules ritz_mesh_geo)
install(TARGETS ritz_mesh_geo RUNTIME DESTINATION lib/ritz)

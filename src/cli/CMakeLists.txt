file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ritz ${sources})
target_link_libraries(ritz PRIVATE ritz_api ritz_regression $<TARGET_NAME_IF_EXISTS:ritz_lsp>)
ritz_precompile(ritz)
add_dependencies(ritz ritz_modules)
add_dependencies(ritz_programs ritz)

# What `ritz --freefem-bin` prints. They are copies, as each finds Ritz from its own place.
foreach(name FreeFem++ FreeFem++-nw FreeFem++-mpi ff-mpirun)
    configure_file(stand-in ${PROJECT_BINARY_DIR}/share/ritz/freefem-bin/${name} COPYONLY
                   FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
    install(PROGRAMS stand-in DESTINATION share/ritz/freefem-bin RENAME ${name})
endforeach()

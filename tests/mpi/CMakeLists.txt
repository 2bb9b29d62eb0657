if(TARGET ritz_module_petsc)
    add_test(NAME mpi COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/mpi_test.py $<TARGET_FILE:ritz>)
    set_tests_properties(mpi PROPERTIES TIMEOUT 600 RUN_SERIAL ON)
endif()

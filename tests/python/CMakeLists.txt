# python_test(NAME modules...): runs NAME_test.py on the built module, if Python has those others.
function(python_test name)
    add_test(NAME python/${name} COMMAND ${RITZ_PYTHON_PROGRAM} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(python/${name} PROPERTIES TIMEOUT 600 ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
    execute_process(COMMAND ${RITZ_PYTHON_PROGRAM} -c "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))"
                            ${ARGN} RESULT_VARIABLE lacks_one)
    if(lacks_one)
        leave_out(python/${name})
    endif()
endfunction()

if(TARGET ritz_python)
    python_test(module numpy)
    python_test(libraries scipy matplotlib meshio)
    python_test(notebook ipykernel nbclient)
endif()

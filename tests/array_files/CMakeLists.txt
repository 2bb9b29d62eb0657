# Debian's NumPy is for Debian's Python, which need not be the first in PATH.
execute_process(COMMAND /usr/bin/python3 -c "import numpy" RESULT_VARIABLE lacks_numpy ERROR_QUIET)
add_test(NAME array_files/numpy COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/numpy_test.py $<TARGET_FILE:ritz>)
add_test(NAME array_files/csv_refusals COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/csv_refusals_test.py $<TARGET_FILE:ritz>)
set_tests_properties(array_files/numpy array_files/csv_refusals PROPERTIES TIMEOUT 300)
if(NOT lacks_numpy EQUAL 0)
    leave_out(array_files/numpy)
endif()

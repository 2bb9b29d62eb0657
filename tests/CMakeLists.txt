find_package(GTest QUIET)
ritz_needs(GoogleTest GTest_FOUND)
include(GoogleTest)

# Debian has these tools. The conda environment does not.
function(leave_out test)
    message(STATUS "Ritz leaves out the test `${test}`: it needs packages of packages.txt")
    set_tests_properties(${test} PROPERTIES DISABLED ON)
endfunction()

function(test_needs test)
    foreach(program ${ARGN})
        find_program(found_${program} ${program} NO_CACHE)
        if(NOT found_${program})
            leave_out(${test})
            return()
        endif()
    endforeach()
endfunction()

# unit/NAME tests src/NAME, and links that library alone: the numerical folders are tested without the language.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(name ${folders})
    file(GLOB sources CONFIGURE_DEPENDS unit/${name}/*.cpp)
    add_executable(test_${name} ${sources})
    target_include_directories(test_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(test_${name} PRIVATE ritz_${name} GTest::gtest_main)
    # Optimising test code would double the time of a clean build.
    target_compile_options(test_${name} PRIVATE -O0)
    add_dependencies(test_${name} ritz_modules)
    gtest_discover_tests(test_${name} TEST_PREFIX ${name}/ DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endforeach()

# Each script is a test, and so is each page of the manual that has code: run_script.py says what is checked.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     scripts/*/*.edp ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/README.md)
# These run under a limit on memory, which a sanitizer's own needs would exceed.
if(RITZ_SANITIZE)
    list(FILTER scripts EXCLUDE REGEX "/large/")
endif()
foreach(script ${scripts})
    file(STRINGS ${PROJECT_SOURCE_DIR}/${script} blocks REGEX "^```freefem")
    if(blocks OR script MATCHES "\\.edp$")
        string(REGEX REPLACE "^tests/" "" name ${script})
        add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run_script.py $<TARGET_FILE:ritz> ${PROJECT_SOURCE_DIR}/${script})
        set_tests_properties(${name} PROPERTIES TIMEOUT 300)
    endif()
endforeach()

# The plot window and the editor, driven as a user would on a display of their own.
add_test(NAME window/plots COMMAND xvfb-run -a -s "-noreset -screen 0 1920x1080x24" ${CMAKE_CURRENT_SOURCE_DIR}/window/plot_window.py $<TARGET_FILE:ritz>)
add_test(NAME window/editor COMMAND xvfb-run -a -s "-noreset -screen 0 1920x1080x24" ${CMAKE_CURRENT_SOURCE_DIR}/window/editor_window.py $<TARGET_FILE:ritz>)
add_test(NAME window/screens COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/window/screens.py $<TARGET_FILE:ritz>)
add_test(NAME figure_files COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/figure_files_test.py $<TARGET_FILE:ritz>)
set_tests_properties(window/plots window/editor window/screens figure_files PROPERTIES TIMEOUT 300)

add_test(NAME regression/runs COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/regression/regression_runs.py $<TARGET_FILE:ritz>)
add_test(NAME regression/marking COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/regression/marking.py $<TARGET_FILE:ritz>)
add_test(NAME tutorial_exercises COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tutorial_exercises_test.py $<TARGET_FILE:ritz>)
add_test(NAME examples COMMAND ritz --test ${PROJECT_SOURCE_DIR}/examples)
set_tests_properties(regression/runs regression/marking tutorial_exercises examples PROPERTIES TIMEOUT 900)

add_executable(bench_redraw EXCLUDE_FROM_ALL bench/redraw.cpp)
target_include_directories(bench_redraw PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(bench_redraw PRIVATE ritz_plot)
add_dependencies(bench_redraw ritz_modules)

add_test(NAME command_line COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/command_line_test.py $<TARGET_FILE:ritz>)
set_tests_properties(command_line PROPERTIES TIMEOUT 120)

add_test(NAME one_value COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/one_value_test.py $<TARGET_FILE:ritz>)
add_test(NAME nothing_lost COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/nothing_lost_test.py $<TARGET_FILE:ritz>)
set_tests_properties(one_value nothing_lost PROPERTIES TIMEOUT 300)

add_test(NAME vtk_readers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/vtk_readers_test.py $<TARGET_FILE:ritz>)
set_tests_properties(vtk_readers PROPERTIES TIMEOUT 300)

add_test(NAME freefem/meshes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/freefem_meshes_test.py $<TARGET_FILE:ritz>)
set_tests_properties(freefem/meshes PROPERTIES TIMEOUT 300 SKIP_RETURN_CODE 77)

add_test(NAME freefem_exchange COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/freefem_exchange_test.py $<TARGET_FILE:ritz>)
set_tests_properties(freefem_exchange PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)

# Here only for the linter: the test builds it against an installed tree.
add_executable(example_host EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/host/host.cpp)
target_link_libraries(example_host PRIVATE Ritz::ritz)

# The reference is written by `ritz --doc > docs/reference.md`.
add_test(NAME docs/reference.md COMMAND sh -c "\"$0\" --doc | diff - \"$1\"" $<TARGET_FILE:ritz> ${PROJECT_SOURCE_DIR}/docs/reference.md)

# A host would have to be built with the same sanitizers.
if(NOT RITZ_SANITIZE)
    add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test ${PROJECT_BINARY_DIR})
endif()

add_test(NAME each_blas COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/blas/each_blas.py $<TARGET_FILE:ritz> $<TARGET_FILE:test_api>)
set_tests_properties(each_blas PROPERTIES TIMEOUT 900)

add_test(NAME layers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers_test.py)

add_test(NAME fetching COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/fetching/run)

ritz_add_subdirectories(tests)

if(TARGET ritz_module_petsc)
    foreach(group Properties Unchanged Flows Explicit Faults)
        add_test(NAME parallel/${group} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/parallel/run_ranks.py $<TARGET_FILE:ritz> ${group})
        set_tests_properties(parallel/${group} PROPERTIES TIMEOUT 600 RUN_SERIAL ON)
    endforeach()
endif()

foreach(test window/plots window/editor window/screens)
    if(TARGET ritz_module_window)
        test_needs(${test} xvfb-run openbox)
    else()
        leave_out(${test})
    endif()
endforeach()
test_needs(window/screens xwininfo xrdb)
test_needs(figure_files ffmpeg pdftotext)
find_path(vtk vtkmodules PATHS /usr/lib/python3/dist-packages NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
if(NOT vtk)
    leave_out(vtk_readers)
endif()

get_directory_property(tests TESTS)
# No test may open a window on a Wayland desktop.
set_property(TEST ${tests} APPEND PROPERTY ENVIRONMENT_MODIFICATION WAYLAND_DISPLAY=unset: FLTK_BACKEND=set:x11)

find_package(GTest REQUIRED)
include(GoogleTest)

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

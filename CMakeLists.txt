cmake_minimum_required(VERSION 3.25)
project(Ritz VERSION 0.2.0 DESCRIPTION "An interpreter for FreeFEM's language of variational forms" LANGUAGES CXX)

option(RITZ_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RITZ_EDITOR "Build the editor" ${PROJECT_IS_TOP_LEVEL})
option(RITZ_PYTHON "Build the Python module" ${PROJECT_IS_TOP_LEVEL})
option(RITZ_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
option(RITZ_FUZZ "Link the fuzzers with libFuzzer, which needs Clang" OFF)
option(RITZ_PORTABLE "Use the fallbacks of base/platform in place of the calls that only Linux has" OFF)
set(RITZ_WITHOUT "" CACHE STRING "Parts to leave out even if their libraries are found, such as window;editor")
set(RITZ_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Optional.cmake)
include(cmake/Targets.cmake)

find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 11)
    # Keeps fmt::format in <fmt/core.h>, which in earlier versions is much the lighter header.
    add_compile_definitions(FMT_DEPRECATED_HEAVY_CORE)
endif()
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

ritz_add_subdirectories(src)
ritz_add_subdirectories(src/modules)
if(RITZ_EDITOR)
    add_subdirectory(editor)
endif()
if(RITZ_PYTHON)
    add_subdirectory(python)
endif()

include(cmake/Install.cmake)

if(RITZ_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

# The example host, with Ritz built as a part of it.
cmake_minimum_required(VERSION 3.25)
project(FetchingHost LANGUAGES CXX)

# Settings of the host's that Ritz must not take over.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

include(FetchContent)
FetchContent_Declare(Ritz GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
FetchContent_MakeAvailable(Ritz)

add_executable(host ../../examples/host/host.cpp)
target_link_libraries(host PRIVATE Ritz::ritz)

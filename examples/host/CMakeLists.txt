cmake_minimum_required(VERSION 3.25)
project(RitzHost LANGUAGES CXX)

find_package(Ritz REQUIRED)
add_executable(host host.cpp)
target_link_libraries(host PRIVATE Ritz::ritz)

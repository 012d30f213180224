cmake_minimum_required(VERSION 3.25)
project(sidf_example LANGUAGES CXX)

find_package(sidf 0.1 REQUIRED)
add_executable(deconceal deconceal.cpp)
target_link_libraries(deconceal PRIVATE sidf::sidf)

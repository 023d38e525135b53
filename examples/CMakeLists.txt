cmake_minimum_required(VERSION 3.13...3.31)
project(scopenav_example LANGUAGES C)

add_subdirectory(../csrc scopenav)
add_executable(route route.c)
target_link_libraries(route PRIVATE scopenav::scopenav)

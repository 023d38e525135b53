# add_subdirectory(csrc), then target_link_libraries(firmware PRIVATE scopenav::scopenav).
cmake_minimum_required(VERSION 3.13...3.31)
project(scopenav LANGUAGES C)

add_library(scopenav STATIC scopenav.c)
add_library(scopenav::scopenav ALIAS scopenav)
target_include_directories(scopenav PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
set_target_properties(scopenav PROPERTIES C_STANDARD 99)

target_compile_options(scopenav PRIVATE
    # On a Cortex-M0, GCC's jump tables call helpers in libgcc.
    $<$<C_COMPILER_ID:GNU>:-fno-jump-tables>
    # Lets --gc-sections drop what a firmware does not call.
    $<$<OR:$<C_COMPILER_ID:GNU>,$<C_COMPILER_ID:Clang>>:-ffunction-sections -fdata-sections>)

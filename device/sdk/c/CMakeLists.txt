# add_subdirectory(this folder), then target_link_libraries(firmware PRIVATE scopenav::scopenav).
cmake_minimum_required(VERSION 3.13...3.31)
project(scopenav VERSION @VERSION@ LANGUAGES C)

add_library(scopenav STATIC
    scopenav.c scopenav_navigator.c scopenav_journal.c scopenav_prompter.c fat.c)
add_library(scopenav::scopenav ALIAS scopenav)
target_include_directories(scopenav PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_features(scopenav PUBLIC c_std_99)

target_compile_options(scopenav PRIVATE
    # On a Cortex-M0, GCC's jump tables call helpers in libgcc.
    $<$<C_COMPILER_ID:GNU>:-fno-jump-tables>
    # Lets --gc-sections drop what a firmware does not call.
    $<$<OR:$<C_COMPILER_ID:GNU>,$<C_COMPILER_ID:Clang>>:-ffunction-sections -fdata-sections>
    $<$<C_COMPILER_ID:MSVC>:/utf-8>)

if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR AND NOT CMAKE_CROSSCOMPILING)
    add_executable(next_turn examples/next_turn.c)
    target_link_libraries(next_turn PRIVATE scopenav::scopenav)
endif()

cmake_minimum_required(VERSION 3.16)

# A project of your own needs no such line if the component is in its components/.
get_filename_component(EXTRA_COMPONENT_DIRS "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)

include($ENV{IDF_PATH}/tools/cmake/project.cmake)
project(next_turn)

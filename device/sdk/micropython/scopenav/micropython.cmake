add_library(usermod_scopenav INTERFACE)
target_sources(usermod_scopenav INTERFACE
    ${CMAKE_CURRENT_LIST_DIR}/core_module.c
    ${CMAKE_CURRENT_LIST_DIR}/navigator_module.c
    ${CMAKE_CURRENT_LIST_DIR}/scopenav.c
    ${CMAKE_CURRENT_LIST_DIR}/scopenav_journal.c
    ${CMAKE_CURRENT_LIST_DIR}/scopenav_navigator.c)
target_include_directories(usermod_scopenav INTERFACE ${CMAKE_CURRENT_LIST_DIR})
target_link_libraries(usermod INTERFACE usermod_scopenav)

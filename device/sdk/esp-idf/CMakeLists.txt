idf_component_register(SRCS "src/scopenav.c" "src/scopenav_navigator.c" "src/scopenav_journal.c"
                            "src/scopenav_prompter.c"
                       INCLUDE_DIRS "include")

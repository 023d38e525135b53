# Without REQUIRES, main may use every component of the build.
idf_component_register(SRCS "next_turn.c")

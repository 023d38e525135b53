"""The navigator's journal on the desktop: a file in place of its flash, and the rides in it."""

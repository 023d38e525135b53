"""The library in the form that each toolchain asks for, from the one copy of its sources."""

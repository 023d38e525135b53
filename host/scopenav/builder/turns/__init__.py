"""Puts what a turn costs, and whether it is legal, into a graph that knows only vertices."""

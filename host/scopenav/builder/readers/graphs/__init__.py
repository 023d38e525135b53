"""Graphs that bring their own ids and weights."""

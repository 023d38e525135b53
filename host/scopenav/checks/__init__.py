"""Holds an image and the core to the definition of a route."""

"""Bounds the RAM of every query on an image, by running each side alone from every start."""

"""Packs a preprocessed network into sections. `sections.py` calls a module for each."""

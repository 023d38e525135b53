"""Courses: a track that was planned or recorded elsewhere, matched to the map and followed."""

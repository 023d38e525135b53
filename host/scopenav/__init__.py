"""Exact offline route planning for microcontrollers."""

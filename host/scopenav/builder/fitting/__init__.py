"""Fits a map to a chip, and proves the bound (docs/choosing-ram.md)."""

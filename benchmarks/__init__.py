"""Benchmarks. `make bench` runs those behind docs/performance.md."""

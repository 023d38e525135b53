"""The image format, which docs/format.md describes, and its writer."""

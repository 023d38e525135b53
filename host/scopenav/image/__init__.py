"""The image format, which docs/format.md describes, and reading an image back."""

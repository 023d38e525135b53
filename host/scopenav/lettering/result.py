"""What the typesetter hands back."""

from typing import NamedTuple


class Lettering(NamedTuple):
    """Either table is empty if no name needs it."""

    glyphs: bytes = b""
    forms: bytes = b""
    lacking: tuple[tuple[str, int], ...] = ()
    """For each font that was missed: a phrase that follows a count, and the count of names."""

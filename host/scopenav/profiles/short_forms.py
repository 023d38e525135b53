"""The short forms of words, and the other small words that a search knows."""

import functools
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..base.folding import fold

LONGEST_FORM_BYTES = 31


@functools.cache
def _table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def word_class(name: str) -> list[str]:
    """Takes a key at the top of short_forms.toml."""
    return str(_table()[name]).split()


def short_forms(added: Mapping[str, tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Returns each word with its short forms. `added` are a profile's own."""
    usual = {word: tuple(forms.split()) for word, forms in _table()["short_forms"].items()}
    return [(word, *usual.get(word, ()), *added.get(word, ())) for word in {**usual, **added}]


def is_form(text: str) -> bool:
    """Whether a text is one word, perhaps with a stop or a hyphen in it."""
    return len(text.split()) == 1 and 0 < len(fold(text).encode()) <= LONGEST_FORM_BYTES

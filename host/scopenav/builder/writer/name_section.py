"""The names section: sorted names, each stored as what it adds to the start of the one before."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from operator import eq

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, marked, offsets
from ...base.limits import MAX_NAME_BYTES
from ...image.parameters import Parameters
from .rows import Field, Nested, Rows, pack_with_directory, width_of

_RUN = 16  # a look-up starts at the first name of a run


def stored_form(name: str) -> bytes:
    """UTF-8 with no zero byte, cut between characters."""
    encoded = name.replace("\0", " ").encode(errors="replace")
    if len(encoded) <= MAX_NAME_BYTES:
        return encoded
    return encoded[:MAX_NAME_BYTES].decode(errors="ignore").encode()


def front_coded(texts: list[bytes], run: int, closing: bytes = b"") -> tuple[list[int], Nested]:
    """For each text: the bytes that it shares with the one before in its run, and the rest."""
    shared = [
        sum(takewhile(bool, map(eq, texts[index - 1], text))) if index % run else 0
        for index, text in enumerate(texts)
    ]
    tails = [text[skip:] + closing for text, skip in zip(texts, shared, strict=True)]
    added = np.frombuffer(b"".join(tails), np.uint8)
    ends = offsets([len(tail) for tail in tails])
    return shared, Nested(Rows(len(added), [Field(added, 8)]), ends)


class NameTable:
    """Every text that an image stores by number. Add them all, write, then ask for numbers."""

    def __init__(self) -> None:
        self._is_shown: dict[bytes, bool] = {}
        self._stored: list[bytes] = []
        self._numbers: dict[bytes, int] | None = None

    def add(self, texts: Iterable[str], *, shown: bool = True) -> None:
        """A text that is only searched is not `shown`, and so needs no glyphs."""
        assert self._numbers is None, "the numbers are already given out"
        for text in filter(None, map(stored_form, texts)):
            self._is_shown[text] = shown or self._is_shown.get(text, False)

    def add_used(self, texts: Sequence[str], used: Integers) -> None:
        """Adds texts[used]."""
        self.add(texts[index] for index in np.flatnonzero(marked(len(texts), used)).tolist())

    def write(self, parameters: Parameters) -> bytes:
        """Numbers the texts from 1 in their order, and returns the section."""
        stored = self._stored = sorted(self._is_shown)
        self._numbers = {text: number for number, text in enumerate([b"", *stored])}
        parameters.name_count = len(stored)
        parameters.name_bits = width_of(len(stored))

        shared, letters = front_coded(stored, _RUN)
        lengths = [len(text) for text in stored]
        entries = Rows(len(stored), [Field(shared, 7), Field(lengths, 7), letters])
        first = np.append(np.arange(0, len(stored), _RUN), len(stored))
        runs = Rows(len(first) - 1, [Nested(entries, first)])
        section, parameters.name_address_bits = pack_with_directory(runs)
        return section

    def numbers(self, texts: Iterable[str]) -> NDArray[np.int32]:
        """The number of the empty text is 0."""
        assert self._numbers is not None, "the table is not written yet"
        return np.array([self._numbers[stored_form(text)] for text in texts], np.int32)

    def numbers_of_used(self, texts: Sequence[str], used: Integers) -> NDArray[np.int32]:
        """Returns the numbers of texts[used]."""
        distinct = np.flatnonzero(marked(len(texts), used))
        number = np.zeros(len(texts), np.int32)
        number[distinct] = self.numbers(texts[index] for index in distinct.tolist())
        return number[used]

    def text(self, number: int) -> str:
        """Returns a text as it is stored, which may be cut."""
        return self._stored[number - 1].decode() if number else ""

    def shown(self) -> dict[int, str]:
        """Returns the texts that a screen may show, by their numbers."""
        numbered = enumerate(self._stored, 1)
        return {number: text.decode() for number, text in numbered if self._is_shown[text]}

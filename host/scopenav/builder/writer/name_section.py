"""The names section: sorted names, each stored as what it adds to the start of the one before."""

from itertools import takewhile
from operator import eq

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import offsets
from ...base.limits import MAX_NAME_BYTES
from ...image.parameters import Parameters
from .rows import Field, Nested, Rows, pack_with_directory, width_of

_RUN = 16  # a look-up starts at the first name of a run


def stored_form(name: str) -> bytes:
    """UTF-8 with no zero byte, cut between characters."""
    encoded = name.replace("\0", " ").encode(errors="replace")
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


def write_names(
    names: list[str], used: NDArray[np.int32], parameters: Parameters
) -> tuple[bytes, NDArray[np.int32]]:
    """Returns the section, and the image's number for each of `used`; 0 means no name."""
    is_used = np.zeros(len(names), np.bool_)
    is_used[used] = True
    distinct = np.flatnonzero(is_used)
    texts = [stored_form(names[index]) for index in distinct.tolist()]
    stored = sorted(set(texts) - {b""})
    numbers = {text: number for number, text in enumerate([b"", *stored])}
    parameters.name_count = len(stored)
    parameters.name_bits = width_of(len(stored))

    shared, letters = front_coded(stored, _RUN)
    lengths = [len(text) for text in stored]
    entries = Rows(len(stored), [Field(shared, 7), Field(lengths, 7), letters])
    first = np.append(np.arange(0, len(stored), _RUN), len(stored))
    runs = Rows(len(first) - 1, [Nested(entries, first)])
    section, parameters.name_address_bits = pack_with_directory(runs)
    number_of = np.zeros(len(names), np.int32)
    number_of[distinct] = [numbers[text] for text in texts]
    return section, number_of[used]

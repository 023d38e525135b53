"""The names section: sorted names, each stored as what it adds to the start of the one before."""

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


def _in_common(a: bytes, b: bytes) -> int:
    differences = (i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y)
    return next(differences, min(len(a), len(b)))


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

    shared = [_in_common(stored[i - 1], text) if i % _RUN else 0 for i, text in enumerate(stored)]
    tails = [text[skip:] for text, skip in zip(stored, shared, strict=True)]
    added = np.frombuffer(b"".join(tails), np.uint8)
    letters = Nested(Rows(len(added), [Field(added, 8)]), offsets([len(tail) for tail in tails]))
    lengths = [len(text) for text in stored]
    entries = Rows(len(stored), [Field(shared, 7), Field(lengths, 7), letters])
    first = np.append(np.arange(0, len(stored), _RUN), len(stored))
    runs = Rows(len(first) - 1, [Nested(entries, first)])
    section, parameters.name_address_bits = pack_with_directory(runs)
    number_of = np.zeros(len(names), np.int32)
    number_of[distinct] = [numbers[text] for text in texts]
    return section, number_of[used]

"""The extras of the search index: short forms, more words, and the details of each entry."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....base.arrays import Integers
from ....base.folding import PARTING, loosen, name_parts, words
from ....base.spelling import latin
from ....gazetteer import Names
from ..name_section import stored_form
from ..rows import Field, Nested, Rows, pack, width_of
from .box_tree import size_of
from .box_tree import words as head_words
from .form_table import form_table
from .word_list import Listing, word_runs

# The last letter of a word in the extras.
OF_OTHER_NAME, OF_LOOSE_FORM, OF_TOWN, OF_COMMON_NAME = '!"#$'

_HEAD_BYTES = 28
_COMMON_WORD_BITS = 2048
_MOST_OTHER_NAMES = 24
_LINE_BYTES = 188
_TOWN_SIZE_BITS = 3
_INNER_KEY_LETTERS = 3
_FIRST_UNSPACED = "\u0e00"
_ARABIC_ARTICLE = "\u0627\u0644"
_JOINERS = re.compile("['.`\u00b4\u02bb\u02bc\u2018\u2019]")


class Spelling(NamedTuple):
    """An entry's names as a search sees them."""

    name: str
    others: Names


class Details(NamedTuple):
    """For each entry, in the order of the index. The first two index the lists of `Extras`."""

    spelling: Integers
    towns: Integers
    houses: Integers
    town_size: Integers


def line_of(text: str) -> str:
    return PARTING.join(" ".join(part) for part in name_parts(text))


def with_latin(names: Names) -> Names:
    """Returns the names after the first, and every name in Latin letters, unless they repeat."""
    if len(names) == 1 and names[0].isascii():
        return ()
    spelt = chain.from_iterable((name, latin(name)) for name in names)
    lines = {"": "", line_of(names[0]): ""}
    for name in (stored_form(name).decode() for name in spelt):
        if len(line_of(name).encode()) <= _LINE_BYTES:
            lines.setdefault(line_of(name), name)
    return tuple(filter(None, lines.values()))[:_MOST_OTHER_NAMES]


def towns_that_fit(towns: Names) -> Names:
    """Returns those after the shown one, as far as the core has room for them all in a line."""
    room = _LINE_BYTES - len(line_of(towns[0]).encode())
    kept = []
    for name in with_latin(towns):
        if (size := len(line_of(name).encode()) + 1) <= room:
            kept.append(name)
            room -= size
    return tuple(kept)


def loose_forms(name: str) -> set[str]:
    """Returns the words by which the loose search looks a name up."""
    forms = set(map(loosen, words(name)))
    if _JOINERS.search(name):
        forms.update(map(loosen, words(_JOINERS.sub("", name))))
    initials = re.findall(r"\b[^\W\d]\b(?: [^\W\d]\b)+", " ".join(words(name)))
    forms.update(loosen(letters.replace(" ", "")) for letters in initials)
    for word in [form for form in forms if not form.isascii()]:
        forms.add(word.removeprefix(_ARABIC_ARTICLE) or word)
        inner = (at for at in range(1, len(word)) if word[at] >= _FIRST_UNSPACED)
        forms.update(word[at : at + _INNER_KEY_LETTERS] for at in inner)
    return forms


def name_words(spelling: Spelling) -> set[str]:
    """Returns the words of the extras for these names, but for those of common names."""
    own = set(words(spelling.name))
    others = set(chain.from_iterable(map(words, spelling.others))) - own
    loose = set().union(*map(loose_forms, (spelling.name, *spelling.others))) - own - others
    return {word + OF_OTHER_NAME for word in others} | {word + OF_LOOSE_FORM for word in loose}


def town_words(towns: Iterable[str]) -> set[str]:
    return {word + OF_TOWN for town in towns for word in loose_forms(town)}


def _loose_parts(spelling: Spelling) -> list[list[str]]:
    parts = chain.from_iterable(map(name_parts, (spelling.name, *spelling.others)))
    return [list(map(loosen, part)) for part in parts]


def _name_listing(
    spellings: Sequence[Spelling], of_entry: Integers
) -> tuple[Listing, Counter[str]]:
    """Also counts the entries of each loosened word."""
    uses = Counter[str]()
    parts = [_loose_parts(spelling) for spelling in spellings]
    for own, count in zip(parts, np.bincount(of_entry).tolist(), strict=True):
        for word in set(chain.from_iterable(own)):
            uses[word] += count
    # No posting takes more bits than this, so a rarer word is never one that the core passes over.
    most = _COMMON_WORD_BITS // (width_of(len(of_entry)) + 5)
    groups = []
    for spelling, own in zip(spellings, parts, strict=True):
        rarest = (min(part, key=uses.__getitem__) for part in own)
        keys = {word + OF_COMMON_NAME for word in rarest if uses[word] > most}
        groups.append(tuple(name_words(spelling) | keys))
    return Listing(groups, of_entry), uses


class _Texts:
    def __init__(self, start: int) -> None:
        self._start, self._offsets, self.content = start, {"": 0}, bytearray()

    def offset(self, text: str) -> int:
        if text not in self._offsets:
            self._offsets[text] = self._start + len(self.content)
            self.content += text.encode() + b"\0"
        return self._offsets[text]


def _directory(items: Rows, address: int, width: int) -> Rows:
    """Of the items that follow it. One width serves both of the section's directories."""
    return Rows(items.count, [Field(items.starts[:-1] + address + items.count * width, width)])


def write_extras(
    spellings: Sequence[Spelling],
    towns: Sequence[Spelling],
    details: Details,
    first: Integers,
    closed_kind: int,
    short_forms: Mapping[str, Names],
) -> tuple[bytes, Collection[str]]:
    """`first` gives the entries of each block. Also returns the short forms that may be typed."""
    of_names, uses = _name_listing(spellings, details.spelling)
    of_towns = Listing([town_words((name, *others)) for name, others in towns], details.towns)
    vocabulary = {*uses, *(word[:-1] for group in of_towns.groups for word in group)}
    forms, typed = form_table(vocabulary, short_forms)
    texts = _Texts(_HEAD_BYTES + len(forms))
    town_text = np.array([texts.offset(PARTING.join(map(line_of, x.others))) for x in towns])
    name_text = np.array([texts.offset("\n".join(map(line_of, x.others))) for x in spellings])
    widths = width_of(max(town_text.max(), name_text.max())), width_of(details.houses.max())

    town_text = town_text[details.towns]
    town_before = np.roll(town_text, 1)
    town_before[first[:-1]] = 0
    columns = town_text, name_text[details.spelling], details.houses, details.town_size
    stored = town_text != town_before, *(column > 0 for column in columns[1:])
    fields = [Field(is_stored, 1) for is_stored in stored]
    sizes = widths[0], *widths, _TOWN_SIZE_BITS
    fields += [Field(x * on, size * on) for x, on, size in zip(columns, stored, sizes, strict=True)]
    blocks = Rows(len(first) - 1, [Nested(Rows(len(town_text), fields), first)])

    runs = word_runs([of_names, of_towns])
    at_runs = 8 * (_HEAD_BYTES + len(forms) + len(texts.content))
    bits = width_of(at_runs + size_of(runs, blocks) + 31 * (runs.count + blocks.count))
    run_table = _directory(runs, at_runs, bits)
    at_details = at_runs + size_of(run_table, runs)
    block_table = _directory(blocks, at_details, bits)
    head = pack(head_words(bits, *widths, at_runs, runs.count, at_details, closed_kind))
    return head + forms + texts.content + pack(run_table, runs, block_table, blocks), typed

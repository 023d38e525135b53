"""The loose search by brute force, as docs/finding.md describes it, for texts without digits.

It grades every entry by its names and towns. It reads no list of words, and none of the boxes.
"""

import re
from functools import cache

from scopenav.base.folding import loose_words, loosen, name_parts, words
from scopenav.checks.atlas_extras import read_extras

STRICT, CITY = 1, 2
WHOLE, WHOLE_IN_TOWN, WHOLE_ELSEWHERE, LATE_STRICT, SOME, SOME_IN_TOWN, STARTS = range(7, 14)
TAKEN = "#"
_OF_WORD, _OF_ENDING, _FILLER = 1, 2, 4


@cache
def _spelt(name, spell=str):
    return "/" + "".join(" ".join(map(spell, part)) + "/" for part in name_parts(name))


def _is_strict(text, name):
    return " " + " ".join(words(text)) in _spelt(name).replace("/", " ")


def _is_strictly_whole(text, name):
    return re.search("/" + "[ /]".join(words(text)) + "/", _spelt(name)) is not None


class _Word:
    def __init__(self, typed, forms, following):
        self.typed, self.following = typed, following
        self.is_filler = bool(following) and (_FILLER, typed, "") in forms
        self.is_generic = any(kind == _OF_WORD and typed in both for kind, *both in forms)
        spellings = [typed]
        for kind, short, meant in forms:
            stem = typed.removesuffix(short)
            is_ending = kind == _OF_ENDING and stem != typed and len(stem.encode()) >= 3
            if is_ending or (kind == _OF_WORD and typed == short):
                spellings.append(stem + meant)
        self.whole = re.compile(f"(?:{'|'.join(map(' ?'.join, spellings))})(?=[ /{TAKEN}])")
        self.start = re.compile(" ?".join(typed))

    def _cut(self, name, at):
        match = self.start.match(name, at)
        if not match or name[match.end()].isdigit():
            return None
        if " " in match[0] and len(match[0].rpartition(" ")[2].encode()) < 3:
            return None
        return None if self.is_filler and name[match.end()] != self.following[0] else match

    def take(self, name, resume):
        """Returns the name without the word, and where the word ended; or None."""
        starts = [
            at
            for at in range(1, len(name))
            if name[at - 1] in " /" or at == resume or name[at] >= "\u0e00"
        ]
        for find in self.whole.match, self._cut:
            for match in filter(None, (find(name, at) for at in starts)):
                taken = re.sub("[^ ]", TAKEN, match[0])
                return name[: match.start()] + taken + name[match.end() :], match.end()
        return None


def _take_words(typed, name):
    """Returns what is left of both."""
    resume = None
    for index, word in enumerate(typed):
        taken = word.take(name, resume)
        if not taken and not word.is_filler:
            return typed[index:], name
        name, resume = taken or (name, None)
    return [], name


def _is_cut(name):
    return re.search(f"{TAKEN}[^ /{TAKEN}]", name) is not None


class PlainSearch:
    def __init__(self, atlas):
        self.atlas, container = atlas, atlas.contents.container
        sections = container.section("WORD"), container.section("ADDR")
        self.extras = read_extras(*sections, atlas.index.entries)

    def _grade_name(self, typed, entry, details, name, town_words):
        """The first `town_words` are taken for a town."""
        town, typed = typed[:town_words], typed[town_words:]
        left, rest = _take_words(typed, _spelt(name, loosen))
        taken = [word for word in typed[: len(typed) - len(left)] if not word.is_filler]
        if not taken:
            return None
        touched = [part for part in rest.split("/") if TAKEN in part]
        is_whole = len(touched) == 1 and not touched[0].strip(f" {TAKEN}")
        if town and not is_whole and (_is_cut(rest) or all(word.is_generic for word in taken)):
            return None
        if left := town + left:
            towns = _spelt(f"{self.atlas.names[entry.town]}/{details.towns}", loosen)
            unknown, towns = _take_words(left, towns)
            if unknown or (town and (_is_cut(towns) or TAKEN not in towns)):
                return None
            if is_whole and not _is_cut(towns):
                return WHOLE_IN_TOWN if TAKEN in towns.split("/")[1] else WHOLE_ELSEWHERE
        elif is_whole:
            return CITY + 5 - details.town_size if details.town_size else WHOLE
        return STARTS if _is_cut(rest) else SOME_IN_TOWN if left else SOME

    def grades(self, text, best_first):
        """Returns the grade of each entry that matches, by its number."""
        grades = self._grades(text, best_first, town_may_lead=False)
        has_long_word = any(len(word.encode()) >= 3 for word in loose_words(text))
        if min(grades.values(), default=LATE_STRICT) < LATE_STRICT or not has_long_word:
            return grades
        return self._grades(text, best_first, town_may_lead=True)

    def _grades(self, text, best_first, town_may_lead):
        loose, grades = loose_words(text), {}
        typed = [
            _Word(x, self.extras.forms, y) for x, y in zip(loose, [*loose[1:], ""], strict=True)
        ]
        # For each length of a leading town, the first word that the name must have.
        needed = [
            (count, next(word for word in typed[count:] if not word.is_filler))
            for count in range(min(len(typed), 6) if town_may_lead else 1)
            if not (count and typed[count - 1].is_filler)
        ]
        entries = zip(self.atlas.index.entries, self.extras.details, strict=True)
        for number, (entry, details) in enumerate(entries):
            names, found = [self.atlas.names[entry.name], *details.other_names], []
            for name in names:
                loosened = _spelt(name, loosen)
                for count, word in needed:
                    if not (word.start.search(loosened) or word.whole.search(loosened)):
                        continue
                    found.append(self._grade_name(typed, entry, details, name, count))
                    if not count and _is_strict(text, name):
                        found.append(WHOLE_IN_TOWN if _is_strictly_whole(text, name) else SOME)
            best = min(filter(None, found), default=None)
            if best and _is_strict(text, names[0]):
                best = min(best, LATE_STRICT) if best_first else STRICT
            if best:
                grades[number] = best
        return grades

    def find(self, text, near, best_first):
        """Returns each result's grade, distance, name, kind and town, in order."""
        grades = self.grades(text, best_first)
        return sorted((grades[number], *row) for number, row in self.atlas.rows(grades, near))

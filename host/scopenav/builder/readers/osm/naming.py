"""Which of an object's names in OpenStreetMap is shown, and which others are searched."""

import re
from collections.abc import Iterable, Mapping

from ....base.errors import InputError
from ....gazetteer import Names
from ....inputs.decoding import quoted

_OTHER_KEYS = ("alt_name", "old_name", "official_name", "short_name")
_ALWAYS_SEARCHED = ("name", *_OTHER_KEYS, "loc_name", "int_name", "name:en", "int_ref")
# How a name is read, for those who type it by its sound.
_READINGS = {"ja": ("ja-Hira", "ja_kana", "ja-Latn", "ja_rm"), "ko": ("ko-Latn", "ko_rm")}
_LANGUAGE = re.compile(r"([a-z]{2,3})((?:[-_][a-z0-9]{1,8})*)", re.IGNORECASE)


def _language_tag(code: str) -> str:
    """OpenStreetMap writes a script as Hant, and a region as BR."""
    match = _LANGUAGE.fullmatch(code)
    if not match:
        raise InputError(f"a language is a code such as de, cy or zh-Hant, not {quoted(code)}")
    if "_" in code and code.islower():
        return code  # as in ja_rm
    cases = {2: str.upper, 4: str.title}
    parts = re.split("[-_]", match[2])[1:]
    return "-".join((match[1].lower(), *(cases.get(len(x), str.lower)(x) for x in parts)))


class Naming:
    def __init__(self, languages: str | Iterable[str] = ()) -> None:
        """Takes codes, or one text of them with commas between. The first is the one shown."""
        listed = ",".join([languages] if isinstance(languages, str) else languages)
        codes = [code.strip() for code in listed.split(",") if code.strip()]
        # A region's or a script's names are few, so the plain language stands in.
        tags = [[tag, re.split("[-_]", tag)[0]] for tag in map(_language_tag, codes)]
        self.shown_keys = (*(f"name:{tag}" for each in tags[:1] for tag in each), "name")
        own = [f"{key}:{tag}" for each in tags for tag in each for key in ("name", *_OTHER_KEYS)]
        own += [f"name:{tag}" for _, plain in tags for tag in _READINGS.get(plain, ())]
        self.keys = tuple(dict.fromkeys((*self.shown_keys, *_ALWAYS_SEARCHED, *own)))

    def shown(self, tags: Mapping[str, str]) -> str:
        return next(filter(None, map(tags.get, self.shown_keys)), "")

    def names(self, tags: Mapping[str, str], *more_keys: str) -> Names:
        """The first is empty if there is none to show."""
        values = filter(None, map(tags.get, (*self.keys, *more_keys)))
        shown = self.shown(tags)
        others = (x.strip() for value in values if value != shown for x in value.split(";"))
        return tuple(dict.fromkeys((shown, *filter(None, others))))

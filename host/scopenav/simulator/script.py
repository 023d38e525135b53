"""Scripted keys, as in "select select type:mill down select @40 out"."""

import re
from collections import defaultdict

from ..base.errors import InputError
from .navigator import KEYS

Script = dict[int, list[str]]
"""The steps that follow each fix, counted from 1. A step is a key, or TYPE and a text."""

TYPE = "type:"
_MOST_REPEATS = 1000


def parse_script(text: str) -> Script:
    script: Script = defaultdict(list)
    fix = 1
    for word in text.replace(",", " ").split():
        key = re.fullmatch(r"([a-z]+)(?:\*([0-9]{1,9}))?", word.lower())
        if re.fullmatch(r"@[0-9]{1,9}", word):
            if int(word[1:]) < fix:
                raise InputError(f"'{word}' goes back: the keys before it follow fix {fix}")
            fix = int(word[1:])
        elif word.lower().startswith(TYPE):
            script[fix].append(TYPE + word[len(TYPE) :].replace("_", " "))
        elif key and key[1] in KEYS and int(key[2] or 1) <= _MOST_REPEATS:
            script[fix] += [key[1]] * int(key[2] or 1)
        else:
            raise InputError(
                f"'{word}' is not a key; write {', '.join(KEYS)}, KEY*TIMES, {TYPE}TEXT or @FIX"
            )
    return dict(script)

"""The order of a name's parts, against the Rust crate unicode-bidi."""

# ruff: noqa: RUF001

import random

import bidi
import pytest

from scopenav.lettering.direction import runs_of


def in_order(text):
    return "".join(run.text[:: -1 if run.is_right_to_left else 1] for run in runs_of(text))


@pytest.mark.parametrize(
    "name",
    [
        "אהוד 10",
        "גבעת חיים (איחוד)",
        "ביר הדאג'",
        "Avenue d'Esperey شارع دسبيراي",
        "شارع Ring Road (90)",
        "طريق ٢٦ يوليو 1-3",
        "15 مايو",
        "Route ٥ ٦",
    ],
)
def test_names_that_other_maps_got_wrong(name):
    assert in_order(name) == bidi.get_display(name)


def test_random_mixtures():
    chance = random.Random(1)
    parts = [*"abאבمن12٣٤   ()[]-/.,'%", "\u05b8", "\u200e", "\u200f"]
    for _ in range(3000):
        text = "".join(chance.choices(parts, k=chance.randint(1, 12)))
        assert in_order(text) == bidi.get_display(text), ascii(text)


def test_what_steers_the_direction_is_left_out_and_joiners_stay():
    assert in_order("\u2067אב\u2069\u202c\t\x07ג") == "ג בא"
    assert runs_of("می\u200cرود") == [("می\u200cرود", True)]
    assert runs_of("\u202b") == [("", False)]

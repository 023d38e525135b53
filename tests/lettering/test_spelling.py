"""Names in Latin letters."""

# ruff: noqa: RUF001

import sys
import unicodedata

import pytest
import regex

from scopenav.base.spelling import latin


@pytest.mark.parametrize(
    ("name", "spelt"),
    [
        ("улица Щусева", "ulitsa Shchuseva"),
        ("ЖЭК №5", "ZHEK №5"),
        ("Οδός Αγίου Παύλου", "Odos Agiou Pavlou"),
        ("臺灣大道三段（12巷）", "TaiWanDaDaoSanDuan(12Xiang)"),
        ("しんじゅく きっぷ トーキョー", "Shinjuku Kippu Tokyo"),
        ("부산", "Busan"),
        ("شارع عباس العقاد، ١٢", "Sharia Abas Alaqad, 12"),
        ("ﺷﺎﺭﻉ", "Sharia"),
        ("שדרות רוטשילד", "Sderot Rotshild"),
        ("ซอยสุขุมวิท ๑๑", "Soi Sukhumwith 11"),
        ("महात्मा गांधी मार्ग", "Mahatma Gandhi Marg"),
        ("Café Москва", "Café Moskva"),
    ],
)
def test_a_name_is_spelt_as_it_sounds(name, spelt):
    assert latin(name) == spelt


@pytest.mark.parametrize("name", ["", "A 1", "Große Łąka ☕", "Đường Lê Lợi", "Cafe\u0301"])
def test_a_latin_name_stays(name):
    assert latin(name) == name


def test_no_letter_of_another_script_is_left():
    other = regex.compile(r"[\p{L}--[\p{Latin}\p{Common}\p{Inherited}]]", regex.V1)
    letters = [c for c in map(chr, range(0, sys.maxunicode, 7)) if unicodedata.category(c) != "Cn"]
    letters = list(filter(other.match, letters))
    assert len(letters) > 10_000
    assert not other.findall(latin(" ".join(letters)))

"""What the builder draws for a name, read back from its tables."""

# ruff: noqa: RUF001

import random
import string
import unicodedata

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont, features
from scipy import ndimage

from scopenav.lettering.fonts import Fonts
from scopenav.lettering.pictures import FACES
from scopenav.lettering.scripts import language_of_ideographs
from scopenav.lettering.typesetter import Typesetter
from support.lettering import BASELINE, NAMES, characters_in, cropped, form_of, picture_of
from support.needs import missing

TYPESETTER = Typesetter()
ARABIC = "ابتثجحخدذرزسشصضطظعغفقكلمنهويةپچژگ"


def set_names(*names):
    return TYPESETTER.for_map(names)


def likeness(ours, theirs):
    pictures = [
        Image.fromarray(np.float32(cropped(ink))).resize((160, 20)) for ink in (ours, theirs)
    ]
    blurred = [ndimage.gaussian_filter(np.asarray(picture), (1, 2)) for picture in pictures]
    # Each row's mean is the same for any text of the script.
    return np.corrcoef([(ink - ink.mean(1, keepdims=True)).ravel() for ink in blurred])[0, 1]


@pytest.mark.parametrize("script", NAMES)
def test_a_name_looks_as_another_typesetter_sets_it(script):
    if not features.check("raqm"):
        missing("FriBiDi, for Pillow's layout", "apt-get install libfribidi0")
    name = NAMES[script]
    font = ImageFont.truetype(Fonts().having(name).path, 60, layout_engine=ImageFont.Layout.RAQM)
    sheet = Image.new("L", (900, 160))
    ImageDraw.Draw(sheet).text((40, 100), name, 255, font, anchor="ls", features=["-kern"])
    theirs, ours = np.asarray(sheet), picture_of(set_names(name), name, 2)
    assert likeness(ours, theirs) > 0.7
    assert likeness(ours[:, ::-1], theirs) < 0.6


@pytest.mark.parametrize("face", range(3))
def test_arabic_is_joined_and_runs_from_the_right(face):
    words = {"محمد": 1, "سلم": 1, "مصطلح": 1, "عمل": 1, "دار": 3, "حلوه": 2, "اسس": 2}
    lettering = set_names(*words)
    for word, strokes in words.items():
        ink = picture_of(lettering, word, face) > 0.3
        assert ndimage.label(ink, np.ones((3, 3)))[1] == strokes, word
    ink = cropped(picture_of(lettering, "اسس", face))
    assert np.flatnonzero(ink[0])[0] > 0.8 * ink.shape[1]  # the tall alef comes first


@pytest.mark.parametrize("face", range(3))
@pytest.mark.parametrize(
    "letters",
    [
        "aąáàâãäåăæbcčćçdďđeęěéèêëėfgğhħiíìîïıjklłmnñňńoóòôõöőøœprřsšśßşțuúùůűüzžżź",
        "AÁÀÂÃÄÅEÉÈÊËOÓÖŐUÚÜŰÑNŠSČCŽZ",
        "aảạăằắâầấẩẫậoơờớôồố",
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяїєЕЁИЙ",
        "αάβγδεέζηήθιίϊκλμνξοόπρσςτυύφχψωώ",
        "אבגדהוזחטיכךלמםנןסעפףצץקרשת",
        ARABIC,
        [f"\u200d{letter}\u200d" for letter in ARABIC],
        [f"{letter}\u200d" for letter in ARABIC],
        ["ก", "กิ", "กี", "กุ", "กู", "ก่", "ก้", "กิ่", "กี้"],
    ],
    ids=lambda letters: unicodedata.name(letters[1].strip("\u200d")[0]).split()[0].lower(),
)
def test_letters_can_be_told_apart(letters, face):
    lettering, seen = set_names(*letters), {}
    for letter in letters:
        ink = picture_of(lettering, letter, face)
        assert seen.setdefault(ink[:, :60].tobytes(), letter) == letter


def test_no_glyph_leaves_its_rows():
    names = [*NAMES.values(), "ÄÅÉǺẪЙ gjçȘ", "ที่น้ำญี่ปุ่น", "مُحَمَّد إِ", "శ్రీ హైదరాబాద్", "|(_"]
    lettering = set_names(*names)
    for face, (_, above, below) in enumerate(FACES):
        for name in names:
            rows = np.flatnonzero(picture_of(lettering, name, face).any(1)) - BASELINE
            assert -above <= rows[0] and rows[-1] < below, (name, face)


def test_letters_stand_on_the_baseline_and_capitals_keep_their_dots():
    letters = "uúzźnñEÉЙиάΩÄÖÜЁ"
    lettering = set_names(letters)
    for face in range(3):
        for letter in letters:
            assert np.flatnonzero(picture_of(lettering, letter, face).any(1))[-1] == BASELINE - 1
    for letter in "ÄÖÜЁ":
        assert ndimage.label(picture_of(lettering, letter, 0), np.ones((3, 3)))[1] == 3


def test_only_what_the_names_need_is_stored():
    assert set_names("Mill Lane", "") == (b"", b"", ())
    glyphs, forms, _ = set_names("Łąka", "\n")
    assert (characters_in(glyphs), forms) == (" AKL_akąŁ…", b"")
    assert not set_names(*(NAMES[s] for s in ("chinese", "korean", "greek", "georgian"))).forms


def test_a_navigator_that_knows_no_forms_gets_no_letter_that_it_would_turn_round():
    stored = characters_in(set_names(*NAMES.values()).glyphs)
    assert not set(stored) & set(NAMES["arabic"] + NAMES["hebrew"]) - {" "}
    assert set(stored) >= set(NAMES["devanagari"] + NAMES["thai"] + NAMES["chinese"])


def test_brackets_face_their_text_and_numbers_run_from_the_left():
    name = "חיים (12) 34"
    signs, is_right_to_left = form_of(set_names(name).forms, name)
    assert is_right_to_left and signs.startswith("34 (12) ")


def test_a_name_in_parts_looks_as_it_does_whole():
    for name in "Đường Lê", "세종":
        parts = unicodedata.normalize("NFD", name)
        lettering = set_names(name, parts)
        assert np.array_equal(picture_of(lettering, name, 1), picture_of(lettering, parts, 1))


def test_a_character_has_the_strokes_of_its_country():
    towns = {"zh-Hans": "东门街", "zh-Hant": "臺灣區", "ja": "駅前通り", "ko": "세종대로"}
    assert {language_of_ideographs([name]): name for name in towns.values()} == towns
    pictures = [picture_of(set_names("骨", name), "骨", 2) for name in towns.values()]
    assert len({picture.tobytes() for picture in pictures[:3]}) == 3


def test_a_glyph_with_too_many_pixels_is_stored_in_slices():
    wide = "\u0bf8"
    lettering = set_names(wide)
    first, second = map(ord, form_of(lettering.forms, wide)[0])
    assert (first % 2, second % 2) == (0, 1) and wide not in characters_in(lettering.glyphs)
    assert cropped(picture_of(lettering, wide, 2)).any(0).all()


def test_a_form_that_is_too_long_loses_its_middle():
    name = "".join(map(chr, range(0xA0A0, 0xA0E0)))  # no font here has Yi
    signs, _ = form_of(set_names(name).forms, name)
    assert len(signs) == 127 and signs.count("\x7f") == 1 and 60 < signs.index("\x7f") < 67


def test_any_text_is_set():
    chance = random.Random(1)
    blocks = [0, 0x300, 0x590, 0x600, 0x680, 0x900, 0xE00, 0x1780, 0x2000, 0x3000, 0xFB00, 0xFD80]
    blocks += [0xFE00, 0xFF80, 0xE000, 0x1F600, 0x1E900, 0xE0100]
    names = [
        "".join(
            chr(chance.choice(near) + chance.randrange(1, 128)) for _ in range(chance.randint(1, 6))
        )
        for near in (chance.sample(blocks, 2) for _ in range(250))
    ]
    lettering = set_names(*names, string.printable)
    shown = [name for name in names if form_of(lettering.forms, name)]
    assert len(shown) > 200
    for name in shown:
        assert picture_of(lettering, name, 0).shape[1] < 1000

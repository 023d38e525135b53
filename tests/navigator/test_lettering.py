"""Names on the screen, in any script."""


import functools
from pathlib import Path

import numpy as np
import pytest
import towns

from scopenav.base.spelling import latin
from scopenav.image.container import Container
from scopenav.image.file import Image
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support import lettering
from support.drawn import Drawing
from support.lettering import NAMES, cropped, form_of, glyphs_of, paint

LONG = {
    "arabic": "شارع الدكتور عبد الرزاق السنهوري الكبير",
    "word": "المستشفياتالعسكريةالتخصصيةالجديدةالكبرى",
    "tamil": "கோகோகோகோகோகோகோகோகோகோகோகோ",
}
OTHERS = "ÄÖÜ Åby", "ض ١٢", "12_ (x)"
ALL = [*NAMES.values(), *LONG.values(), *OTHERS]
TINY = Screen(128, 64, one_bit=True)
TOWN = towns.town()


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """image() has every name on some street. image(False) was built without the extras."""

    @functools.cache
    def build(has_fonts=True):
        marks = "mnopqrstuvwxyzABCDEFGHIJKLM"[: len(ALL)]
        ways = {a + b: {"name": n} for a, b, n in zip("k" + marks, marks, ALL, strict=False)}
        picture = towns.PICTURE.replace("-k", "-k-" + "-".join(marks))
        drawing = Drawing(picture, {way: {} for way in towns.WAYS} | ways, column_m=40)
        with pytest.MonkeyPatch.context() as patch:
            if not has_fonts:
                lettering.uninstall_fonts(patch)
            return towns.build(drawing, tmp_path_factory.mktemp("scripts") / "town.snav")

    return build


def frame(image, name, screen=TINY, **options):
    """The name is that of the destination, which is the next manoeuvre."""
    navigator = Navigator([image], screen, **options)
    navigator.fix(TOWN.at("1"), 90)
    navigator.go(TOWN.at("h"), name)
    navigator.run()
    return np.asarray(navigator.picture())[..., 0]


def name_on_screen(image, name):
    return cropped(frame(image, name)[52:] == 0)


def stored(image, name, face=0):
    container = Container.of(image.content)
    tables = [container.section(tag) for tag in ("GLYF", "FORM")]
    return list(glyphs_of(*tables, name, face))


def picture(glyphs):
    return cropped(paint(glyphs, 0) > 0)


@pytest.mark.parametrize("name", [*NAMES.values(), OTHERS[0]], ids=[*NAMES, "capitals"])
def test_every_pixel_of_a_name_is_on_the_least_screen(image, name):
    assert np.array_equal(name_on_screen(image(), name), picture(stored(image(), name)))


@pytest.mark.parametrize("script", ["arabic", "thai", "chinese", "khmer"])
@pytest.mark.parametrize(("screen", "face"), [(Screen(160, 128), 1), (Screen(240, 240), 2)])
def test_a_larger_screen_has_a_larger_face_whatever_its_strips(image, script, screen, face):
    shown = frame(image(), NAMES[script], screen)
    changed = cropped(shown != frame(image(), "\u200b", screen))
    assert np.array_equal(changed, cropped(paint(stored(image(), NAMES[script], face), face) > 0))
    assert np.array_equal(shown, frame(image(), NAMES[script], screen, strip_rows=8))


@pytest.mark.parametrize("script", ["hebrew", "chinese", "korean", "thai"])
def test_without_its_font_a_name_is_in_latin_letters(image, script):
    plain, name = image(False), NAMES[script]
    assert np.array_equal(name_on_screen(plain, name), name_on_screen(plain, latin(name)))


def test_a_house_number_stands_where_it_is_read(image):
    for script, order in ("persian", -1), ("hebrew", -1), ("devanagari", 1):
        name = NAMES[script]
        for parts in ["12", " ", name], [name, " ", "12"]:
            glyphs = [glyph for part in parts[::order] for glyph in stored(image(), part)]
            assert np.array_equal(name_on_screen(image(), "".join(parts)), picture(glyphs))


def test_what_is_typed_is_joined_and_runs_from_the_right(image):
    typed = "مصر 12 ١٢(ن)_"
    from_the_left = *"_(ن)١٢ 12 ", "\u200dر", "\u200dص\u200d", "م\u200d"
    glyphs = [glyph for text in from_the_left for glyph in stored(image(), text)]
    assert np.array_equal(name_on_screen(image(), typed), picture(glyphs))


def test_a_long_name_from_the_right_keeps_its_last_words_whole(image):
    name = LONG["arabic"]
    glyphs, space = stored(image(), name), stored(image(), " ")[0]
    ends = [place for place, glyph in enumerate(glyphs) if glyph == space]
    cuts = [picture(glyphs[:end] + stored(image(), "…")) for end in ends]
    best = [cut for cut in cuts if cut.shape[1] <= 124][-1]
    assert best.shape[1] > 80 and np.array_equal(name_on_screen(image(), name), best)


@pytest.mark.parametrize("kind", ["word", "tamil"])
def test_a_long_word_loses_its_middle_between_syllables(image, kind):
    glyphs, shown = stored(image(), LONG[kind]), name_on_screen(image(), LONG[kind])
    signs, _ = form_of(Container.of(image().content).section("FORM"), LONG[kind])
    starts = [place for place, sign in enumerate(signs) if ord(sign) % 2 == 0 and place]
    assert (len(starts) < len(signs) - 1) == (kind == "tamil")
    cuts = (glyphs[:a] + stored(image(), "…") + glyphs[b:] for a in starts for b in starts if a < b)
    cuts = [cut for cut in cuts if 95 < sum(glyph[0] for glyph in cut) <= 125]
    assert any(np.array_equal(shown, picture(cut)) for cut in cuts)


def test_a_name_from_elsewhere_is_spelt_and_never_boxed(town_image):
    def shown(name, script="ascii"):
        return frame(town_image(script), name).tobytes()

    assert shown("Жуковка Ψαρών") == shown("Zhukovka Psaron") != shown("Zhukovka")
    assert shown("شارع ١٢") == shown("shara 12")
    assert shown("דרך בגין") == shown("drkh bgin")
    assert shown("S道o") == shown("S?o")
    assert shown("Cafe\u0301\u200e") == shown("Cafe")
    assert len({shown(name) for name in ("Sao", "São", "Sáo", "SÄo", "SAo")}) == 5
    assert shown("W" * 60 + "x") != shown("W" * 60 + "y")  # the middle is what is cut
    # The town has some of these letters, and half a word in Latin would be of no use.
    assert shown("Фазан", "cyrillic") == shown("Fazan")


def test_the_built_in_capitals_keep_their_dots(town_image):
    dotted, plain = (name_on_screen(town_image("ascii"), name) for name in "ÄA")
    assert dotted[0].sum() == 2 and not dotted[1].any() and np.array_equal(dotted[2:], plain)


def test_a_map_without_names_beyond_ascii_has_no_glyphs(town_image, demo):
    def has_glyphs(content):
        return bool({"GLYF", "FORM"} & Container.of(content).sections.keys())

    assert has_glyphs(town_image("greek").content)
    assert not has_glyphs(town_image("ascii").content)
    assert not has_glyphs(town_image("greek", search=False).content)
    assert not has_glyphs(demo.read_bytes())  # ready firmware must carry no one else's font


def test_a_released_image_is_drawn_with_its_own_glyphs():
    released = Image.load(Path(__file__).parents[1] / "format_1_additions/town.snav")
    name = lettering.characters_in(Container.of(released.content).section("GLYF"))[-6:]
    assert not name.isascii()
    navigator = Navigator([released], TINY)
    navigator.fix(place := (48, 11))
    navigator.go(place, name)
    navigator.run()
    ink, wanted = np.asarray(navigator.picture())[..., 0] == 0, picture(stored(released, name))
    windows = np.lib.stride_tricks.sliding_window_view(ink, wanted.shape)
    assert (windows == wanted).all((2, 3)).any()

"""Names on the screen, in any script."""

import functools
import subprocess
from pathlib import Path

import numpy as np
import pytest
import towns
from scipy import ndimage

import scopenav
from scopenav.base.spelling import latin
from scopenav.image.container import Container
from scopenav.image.file import Image
from scopenav.inputs.tracks import Fix
from scopenav.routing.courses.file import reversed_course
from scopenav.simulator.film import Film
from scopenav.simulator.navigator import Course, Navigator
from scopenav.simulator.ride import Ride
from scopenav.simulator.screen import Screen
from scopenav.simulator.script import parse_script
from support import lettering, released
from support.drawn import Drawing
from support.lettering import NAMES, cropped, form_of, glyphs_of, paint

LONG = {
    "arabic": "شارع الدكتور عبد الرزاق السنهوري الكبير",
    "word": "المستشفياتالعسكريةالتخصصيةالجديدةالكبرى",
    "tamil": "கோகோகோகோகோகோகோகோகோகோகோகோ",
}
OTHERS = "ÄÖÜ Åbo", "ض ١٢", "12_ (x)", "之", "ก"
ALL = [*NAMES.values(), *LONG.values(), *OTHERS]
HERE = Path(__file__).parent
TINY = Screen(128, 64, one_bit=True)
TOWN = towns.town()


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """image() has every name on some street. image(False) was built without the extras."""

    @functools.cache
    def build(has_fonts=True):
        marks = "mnopqrstuvwxyzABCDEFGHIJKLMNOPQ"[: len(ALL)]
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


def is_somewhere(navigator, wanted):
    """Whole and with nothing across it, in either colour."""
    ink = np.asarray(navigator.picture())[..., 0] == 0
    alike = np.lib.stride_tricks.sliding_window_view(ink, wanted.shape) == wanted
    return (alike.all((2, 3)) | ~alike.any((2, 3))).any()


@pytest.mark.parametrize(
    ("name", "typed"), [(NAMES["japanese"], "xin"), (NAMES["persian"], "khi"), (OTHERS[0], "abo")]
)
def test_a_name_is_whole_in_a_list_on_the_least_screen(image, name, typed):
    navigator = Navigator([image()], TINY)
    script = parse_script(f"select select type:{typed} down")
    Ride(navigator, Film(TINY), script).take(Fix(TOWN.at("1")))
    assert is_somewhere(navigator, picture(stored(image(), name)))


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


def test_a_house_number_may_have_letters_of_its_script(image):
    assert np.array_equal(*(name_on_screen(image(False), text) for text in ("12之3", "12Zhi3")))
    parts = "12", "ก", " ", NAMES["thai"]
    glyphs = [glyph for part in parts for glyph in stored(image(), part)]
    assert np.array_equal(name_on_screen(image(), "".join(parts)), picture(glyphs))


def test_a_name_that_a_stop_cuts_short_keeps_its_shape(image):
    start = LONG["tamil"].encode()[:63].decode(errors="ignore")
    signs, _ = form_of(Container.of(image().content).section("FORM"), start)
    assert len(signs) > 20 and stored(image(), start)[-1] == stored(image(), "…")[0]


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
    for screen in Screen(128, 128, one_bit=True), Screen(240, 240, one_bit=True):
        dots = np.not_equal(*(frame(town_image("ascii"), name, screen) for name in "ÄA"))
        assert ndimage.label(dots, np.ones((3, 3)))[1] == 2


def test_a_map_without_names_beyond_ascii_has_no_glyphs(town_image, demo):
    def has_glyphs(content):
        return bool({"GLYF", "FORM"} & Container.of(content).sections.keys())

    assert has_glyphs(town_image("greek").content)
    assert not has_glyphs(town_image("ascii").content)
    assert not has_glyphs(town_image("greek", search=False).content)
    assert not has_glyphs(demo.read_bytes())  # ready firmware must carry no one else's font


def test_a_released_image_is_drawn_with_its_own_glyphs():
    old = Image.load(HERE.parent / "format_1_additions/town.snav")
    name = lettering.characters_in(Container.of(old.content).section("GLYF"))[-6:]
    assert not name.isascii()
    navigator = Navigator([old], TINY)
    navigator.fix(place := (48, 11))
    navigator.go(place, name)
    navigator.run()
    assert is_somewhere(navigator, picture(stored(old, name)))


@pytest.fixture(scope="module")
def released_name(tmp_path_factory):
    """As name_on_screen, with the navigator of version 0.2."""
    folder = tmp_path_factory.mktemp("release")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(released, "RELEASE", "29b9839")
        released.unpack_release(folder, "csrc", "device/navigator")
    sources = "csrc/scopenav.c", "device/navigator/scopenav_navigator.c", HERE / "one_frame.c"
    subprocess.run(["cc", "-Icsrc", "-Idevice/navigator", *sources], cwd=folder, check=True)

    def show(image, name, *course):
        ends = [str(round(1e6 * angle)) for mark in "1h" for angle in TOWN.at(mark)]
        bits = subprocess.check_output([folder / "a.out", image.source, *ends, name, *course])
        return cropped(np.unpackbits(np.frombuffer(bits, np.uint8)).reshape(64, 128)[52:] == 1)

    return show


def test_released_firmware_shows_what_needs_no_form_and_turns_nothing_round(
    image, town_image, released_name
):
    for script in "chinese", "korean", "georgian", "cyrillic", "latin":
        assert np.array_equal(*(f(image(), NAMES[script]) for f in (released_name, name_on_screen)))
    for word in "مصطفى", "שדרות":
        assert np.array_equal(*(released_name(one, word) for one in (image(), town_image("ascii"))))


def make_course(folder, name, **options):
    """It turns into a street of that name, in either direction."""
    ways = {way: {} for way in towns.WAYS} | {"beh": {"name": name}}
    source = towns.build(Drawing(towns.PICTURE, ways, column_m=40), folder / "own.snav").source
    course = scopenav.open(source).course([TOWN.at(mark) for mark in "1hef"], **options)
    course.save(folder / "own.course")
    return course, (folder / "own.course").read_bytes()


def name_on_course(navigator, index=0):
    navigator.fix(TOWN.at("1"), 90)
    navigator.go_along(index)
    navigator.run(1000)
    return cropped(np.asarray(navigator.picture())[52:, :110, 0] == 0)


def test_a_course_shows_its_names_with_any_map_or_none(image, town_image, tmp_path):
    names = [NAMES[script] for script in ("hebrew", "thai", "korean", "greek")]
    courses = [Course("ride", make_course(tmp_path, name)[1]) for name in names]
    for maps in [], [town_image("ascii")], [image()]:
        navigator = Navigator(maps, TINY, courses=courses)
        for index, name in enumerate(names):
            shown, wanted = name_on_course(navigator, index), picture(stored(image(), name))
            if maps == [image()] or " " not in name:
                assert np.array_equal(shown, wanted)
            else:  # the navigator's own space is wider
                assert np.array_equal(shown[:, shown.any(0)], wanted[:, wanted.any(0)])


def test_both_directions_of_a_course_have_its_glyphs(image, tmp_path):
    name = NAMES["thai"]
    _, content = make_course(tmp_path, name, reverse=True)
    navigator = Navigator([], TINY, courses=[Course("back", reversed_course(content, "back"))])
    assert np.array_equal(name_on_course(navigator), picture(stored(image(), name)))


def test_a_course_without_its_font_says_so_and_hides_no_glyph_of_the_map(
    image, town_image, tmp_path, monkeypatch
):
    name, font, full = NAMES["chinese"], lettering.font_file("CJK"), image()
    lettering.uninstall_fonts(monkeypatch)
    course, content = make_course(tmp_path, name)
    assert "scopenav[fonts-cjk]" in course.lacking_fonts[0]
    for one, shown in (town_image("ascii"), latin(name)), (full, name):
        navigator = Navigator([one], TINY, courses=[Course("ride", content)])
        assert np.array_equal(name_on_course(navigator), name_on_screen(one, shown))
    assert not make_course(tmp_path, name, font=font)[0].lacking_fonts


def test_only_a_course_that_needs_glyphs_has_them(tmp_path, image, released_name):
    plain, accented = (make_course(tmp_path, name)[1] for name in ("Sao Joao", "São João \u2013 Ș"))
    assert len(plain) == len(accented) < len(make_course(tmp_path, NAMES["chinese"])[1])
    shown = released_name(image(), "", tmp_path / "own.course")
    assert np.array_equal(shown, name_on_screen(image(), NAMES["chinese"]))


@pytest.mark.parametrize(
    ("name", "spelt"),
    [("臺灣大道", "TaiWanDaDao"), ("Đường Lê", "Duong Le"), ("세종대로", "Sejongdaelo")],
)
def test_a_bare_image_spells_what_the_small_font_lacks(tmp_path, name, spelt):
    ways = {way: {"name": name} for way in towns.WAYS}
    bare = towns.build(Drawing(towns.PICTURE, ways), tmp_path / "bare.snav", search=False)
    assert not Container.of(bare.content).section("GLYF")
    assert np.array_equal(name_on_screen(bare, name), name_on_screen(bare, spelt))

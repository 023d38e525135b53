"""Where fonts come from, and what the build says without them."""

import random
import struct
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import scopenav
from scopenav.base.spelling import latin
from scopenav.image.container import Container
from scopenav.lettering import fonts
from scopenav.lettering.pictures import draw
from scopenav.lettering.scripts import script_of, style_of
from scopenav.lettering.shaping import Piece
from scopenav.lettering.typesetter import Typesetter
from support.drawn import Drawing
from support.lettering import NAMES, font_file, form_of, uninstall_fonts

SCRIPTS = "arabic", "chinese", "korean", "cyrillic"


@pytest.fixture
def source(tmp_path):
    ways = {
        way: {"name": NAMES[s]} for way, s in zip(("ab", "bc", "cd", "de"), SCRIPTS, strict=True)
    }
    return Drawing("a-b-c-d-e", ways).write(tmp_path / "town.osm")


def build(source, **options):
    image = source.with_suffix(".snav")
    report = scopenav.build(source, image, jobs=1, **options)
    advice = {line: count for line, count in report.skipped.items() if "font" in line}
    return Container.of(image.read_bytes()).section("FORM"), advice


def test_with_the_extras_nothing_is_lacking():
    assert not Typesetter().for_map(NAMES.values()).lacking


def test_without_a_font_a_name_is_spelt_and_the_report_says_what_to_add(source, monkeypatch):
    uninstall_fonts(monkeypatch)
    forms, advice = build(source)
    for script in SCRIPTS[:3]:
        assert form_of(forms, NAMES[script]) == (latin(NAMES[script]), False)
    assert not form_of(forms, NAMES["cyrillic"])
    line = (
        "names with {} letters, shown in Latin for want of a font: "
        "pip install 'scopenav[{}]', or give a font with --font"
    ).format
    extras = ("Arabic", "fonts"), ("Chinese", "fonts-cjk"), ("Korean", "fonts-cjk")
    assert advice == {line(*pair): 1 for pair in extras}
    assert build(source, ram="32K")[1] == advice


def test_each_extra_exists_and_has_the_scripts_that_it_is_advised_for():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    for extra, (package, _) in fonts.EXTRAS.items():
        [need] = project["project"]["optional-dependencies"][extra]
        assert need.startswith(package.replace("_", "-"))
    installed, letters = (
        fonts.Fonts(),
        [c for c in map(chr, range(0x530, 0x1800, 8)) if c.isalpha()],
    )
    covered = {script_of(letter) for letter in letters if installed.having(letter)}
    assert covered >= set(fonts._SCRIPTS_IN_FONTS.split())


def test_a_script_that_no_extra_has_is_named():
    [(line, count)] = Typesetter().for_map(["ལྷ་ས", "གཞིས", "Café ☕"]).lacking
    assert count == 2 and line.endswith("give a font such as Noto Sans Tibetan with --font")


def test_a_sign_that_no_font_has_does_not_cost_a_name_its_script():
    names = "☕ Café 🍰", "🍰", "☕ улица"
    forms = Typesetter().for_map(names).forms
    assert [len(form_of(forms, name)[0]) for name in names] == [4, 1, 5]
    assert min(form_of(forms, names[2])[0]) >= "\x80"


def test_a_given_font_is_used(source, monkeypatch):
    arabic, chinese = font_file("Arabic"), font_file("CJK")
    uninstall_fonts(monkeypatch)
    forms, advice = build(source, font=str(arabic))
    assert form_of(forms, NAMES["arabic"])[1] and len(advice) == 2
    assert not build(source, font=[arabic, chinese])[1]


def test_a_given_font_comes_first():
    given = Typesetter([font_file("CJK")])
    assert given.for_map(["Öz"]).glyphs != Typesetter().for_map(["Öz"]).glyphs
    assert given.for_map(["Oz"]).glyphs


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read: No such file"),
        (b"", "is not a TrueType or OpenType font"),
        (b"wOF2" + bytes(99), "is not a TrueType or OpenType font"),
        (b"OTTO" + bytes(99), "is a damaged font"),
        (slice(3000), "is cut short"),
    ],
)
def test_a_bad_font_is_refused_before_the_map_is_read(tmp_path, content, cause):
    path = tmp_path / "bad.ttf"
    if content is not None:
        whole = font_file("Thai").read_bytes()
        path.write_bytes(whole[content] if isinstance(content, slice) else content)
    with pytest.raises(scopenav.InputError, match=f"bad.ttf: {cause}"):
        scopenav.build(tmp_path / "absent.osm", tmp_path / "out.snav", font=path)


def test_a_damaged_font_is_drawn_or_refused(tmp_path):
    chance, whole, path = random.Random(1), font_file("Thai").read_bytes(), tmp_path / "bad.ttf"
    refused = 0
    for _ in range(25):
        content = bytearray(whole)
        for _ in range(60):
            content[4 + int((len(whole) - 4) * chance.random() ** 2)] = chance.randrange(256)
        path.write_bytes(content)
        try:
            assert Typesetter([path]).for_course([NAMES["thai"]]).forms
        except scopenav.InputError as error:
            assert str(error).startswith(f"{path}: ")
            refused += 1
    assert 0 < refused < 25


def with_bytes(path, tag, offset, new):
    """Writes a Hebrew font in which some bytes of one table are changed."""
    content = bytearray(font_file("Hebrew").read_bytes())
    start = struct.unpack_from(">I", content, content.index(tag) + 8)[0] + offset
    content[start : start + len(new)] = new
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    ("tag", "offset", "new", "cause"),
    [
        (b"cmap", 0, bytes(4), "lists no Unicode characters"),
        (b"fvar", 17, b"\xb9", "is a damaged font: an axis"),
    ],
)
def test_a_font_with_a_bad_table_gets_one_message(tmp_path, tag, offset, new, cause):
    with pytest.raises(scopenav.InputError, match=f"bad.ttf: {cause}"):
        Typesetter([with_bytes(tmp_path / "bad.ttf", tag, offset, new)]).for_map([NAMES["hebrew"]])


def test_a_letter_of_an_impossible_size_gets_one_message():
    font = fonts.Fonts().having("\u05d0")
    with pytest.raises(scopenav.InputError, match="is a damaged font: a letter has an impossible"):
        draw(Piece(font, style_of("Hebr"), ((1, 0, 0),), -font.em))


def test_names_in_ascii_load_no_library_for_fonts(tmp_path):
    source = Drawing("a-b", {"ab": {"name": "Mill Lane"}}).write(tmp_path / "town.osm")
    program = (
        "import scopenav, sys; scopenav.build(*sys.argv[1:], jobs=1); "
        "print({'freetype', 'uharfbuzz', 'bidi', 'fontpkg'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", program, source, tmp_path / "town.snav"]
    assert subprocess.check_output(command, text=True).strip() == "set()"


def test_the_command_takes_fonts_and_names_stay_text(source):
    image, font = source.with_suffix(".snav"), source.with_name("font.ttf")
    font.write_bytes(font_file("Arabic").read_bytes())
    command = [sys.executable, "-m", "scopenav", "build", source, "--font", font, "-o"]
    assert b"is also an input" in subprocess.run([*command, font], capture_output=True).stderr
    subprocess.run([*command, image], check=True, capture_output=True)
    assert scopenav.open(image).find("مصطفى")[0].name == NAMES["arabic"]

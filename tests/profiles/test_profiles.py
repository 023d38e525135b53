"""Profile files, as users edit and save them."""

import re
from importlib.resources import files

import pytest

from scopenav.base.errors import InputError
from scopenav.profiles import load_profile
from support.drawn import Drawing
from support.reading import read_drawing, refusal

CAR = (files("scopenav.profiles") / "car.toml").read_text()


def edited(pattern, replacement):
    text, count = re.subn(pattern, replacement, CAR, count=1, flags=re.MULTILINE)
    assert count
    return text


@pytest.fixture
def write(tmp_path):
    def write(data):
        (tmp_path / "mine.toml").write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / "mine.toml"

    return write


def test_an_edited_copy_changes_the_network(tmp_path, write):
    text = edited(r"^residential = .*", "residential = { speed = 36, penalty = 2, level = 1 }")
    text = re.sub(r"(?m)^time = .*", "time = [[0, 1], [5, 2], [6, 3], [7, 4], [8, 5]]", text)
    network = read_drawing(Drawing("a-b", {"ab": ""}), tmp_path, profile=write(text)).network
    assert (network.weight.tolist(), network.level.tolist()) == ([200, 200], [1, 1])
    assert network.scope == ((0, 1), (5, 2), (6, 3), (7, 4), (8, 5))


def test_a_weight_beyond_the_limit(tmp_path, write):
    profile = write(edited(r"^residential = .*", "residential={speed=0.1, penalty=100, level=1}"))
    path = Drawing("a-b", {"ab": ""}, column_m=20_000).write(tmp_path / "long.osm")
    assert "but the limit is 1,073,741,823" in refusal(path, profile=profile)


SAVED_AS = {
    "byte-order mark": CAR.encode("utf-8-sig"),
    "UTF-16": CAR.encode("utf-16"),
    "code page": ("# für Köln\n" + CAR).encode("cp1252"),
    "CRLF": CAR.replace("\n", "\r\n"),
    "decimal commas": edited(r"0\.8", "0,8"),
    "numbers in quotes": edited(r"0\.8", '"0,8"'),
    "upper case": CAR.upper(),
    "stray spaces": CAR.replace(" = ", " \xa0=\t").replace('"yes"', '" yes "').replace("|", " | "),
    "empty rows": CAR.replace("\n", "\n\n"),
    "title": "My car, 2024\n\n" + CAR,
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_profile_as_people_save_it(write, form):
    assert load_profile(write(SAVED_AS[form])) == load_profile("car")


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        (r"^top =", "topp =", "speed.topp is not a setting; did you mean top?"),
        (r"^top = \d+", "top = 1,300", r"line \d+: the comma in 1,300 could mark"),
        (r"^top = \d+", "top = fast", r"is not valid TOML: .*line \d+"),
        (r"^top = \d+", "top = nan", "speed.top must be a number from"),
        (r"speed = 90", "speed = 0", "roads.motorway.speed must be a number from"),
        (r"speed = 90, ", "", "roads.motorway.speed is missing"),
        (r"level = inf", "level = 9", "roads.motorway.level must be 0 to"),
        (r"^motorway = .*", "motorway = 90", "roads.motorway must be a table"),
        (r'access = "tagged" }', 'access = "maybe" }', "access must be one of no, tagged"),
        (r"^time = .*", "time = [[5, 1], [4, 1]]", "scope.time needs a greater nu at level 1"),
        (r"^time = .*", "time = [[0.5, 1]]", "scope.time needs two whole numbers"),
        (r"^time = .*", "time = []", "scope.time must list 1 to 7 levels"),
        (r'^"area=yes"', '"area"', "rules.area must be a condition"),
        (r"^tags = .*", 'tags = "access"', "access.tags must be a list"),
    ],
)
def test_a_mistake_is_named(write, pattern, replacement, cause):
    with pytest.raises(InputError, match=f"mine.toml: .*{cause}"):
        load_profile(write(edited(pattern, replacement)))


def test_unknown_profiles_and_metrics(write):
    with pytest.raises(InputError, match="a profile is car, bike, foot or a TOML file"):
        load_profile("lorry")
    with pytest.raises(InputError, match="is not a profile"):
        load_profile(write('<html lang="en">'))
    with pytest.raises(InputError, match="time or distance"):
        load_profile("car", "fuel")

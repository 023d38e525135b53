"""Profile files, as users edit and save them."""

import re
from importlib.resources import files

import pytest

from scopenav.base.errors import InputError
from scopenav.network import UNBOUNDED
from scopenav.profiles import load_profile
from scopenav.profiles.conditions import parse_condition
from scopenav.profiles.rules import Settings
from scopenav.profiles.units import quantity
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
    with pytest.raises(InputError, match=r"a profile is car, bike, foot, .* or a TOML file"):
        load_profile("lorry")
    with pytest.raises(InputError, match="is not a profile"):
        load_profile(write('<html lang="en">'))
    with pytest.raises(InputError, match="time or distance"):
        load_profile("car", "fuel")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *((text, 2.5) for text in ("2.5", "2,5", "2.5m", "2.5 M", "250 cm", "2500 kg", "2.5 t")),
        *((text, 2.5) for text in ("2,500 kg", "3;2.5", "2.5-3", "~2.5", "2.5 tonnes")),
        *((text, 1.9812) for text in ("6'6\"", "6' 6''", "6\u20326\u2033", "6 ft 6 in", "6.5ft")),
        ("10,000 lbs", 4.535924),
        ("5 st", 4.535924),
        ("grade4", 4),
        ("3+", 3),
        ("-12%", -12),
        (".5", 0.5),
        *((text, None) for text in ("", "none", "default", "2 cubits", "nan", "1e9", "1.2.3")),
    ],
)
def test_numbers_in_any_usual_unit(text, number):
    assert quantity(text) == number


@pytest.mark.parametrize(
    ("condition", "holding"),
    [
        ("width<2", [0]),
        ("width <= 200 cm", [0, 1]),
        ("width>6 ft surface=dirt", [1]),
        ("width>=1.5 surface!=dirt", [0]),
        ("width!=*", [3]),
    ],
)
def test_conditions(condition, holding):
    ways = [{"width": "1.5"}, {"width": "2 m", "surface": "dirt"}, {"width": "wide"}, {}]
    assert [n for n, tags in enumerate(ways) if parse_condition(condition).holds(tags)] == holding


def test_a_profile_changes_its_base_in_a_few_lines(write):
    text = """
        base = "bike"
        roads.track = { penalty = 4 }
        roads."leisure=track" = { speed = 20, level = 2, kind = "cycleway" }
        rules."route=bicycle" = { penalty = 2 }
    """
    mine, bike = load_profile(write(text)), load_profile("bike")
    assert (mine.name, mine.scope, mine.barriers) == ("mine", bike.scope, bike.barriers)
    assert mine.style({"highway": "track"}).forward[:2] == (12, 4)
    assert mine.style({"leisure": "track"}).forward.speed == 20
    assert mine.rules[-1][1] == Settings(level=UNBOUNDED, penalty=2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('vehicle.width = "wide"', "vehicle.width must be from 0.1 to 100, or have a unit"),
        ("vehicle.hight = 2", "did you mean height?"),
        ('conditional.reading = "safe"', "must be one of strict, lenient, ignore"),
        ("delays.signals = 3", "delays.signals is not a setting"),
        ('delays."highway=stop" = -1', "must be a number from 0 to 1800"),
        ('delays."highway!=stop" = 1', "must name a tag that is there"),
        ('rules."width<wide" = {}', "must be a condition"),
        ('rules."width=<2" = {}', "must be a condition"),
        ('roads.track.kind = "lane"', "kind must be one of motorway"),
        ("pushing.speed = 4", "pushing.tags is missing"),
    ],
)
def test_a_mistake_in_a_change_is_named(write, text, cause):
    with pytest.raises(InputError, match=f"mine.toml: .*{cause}"):
        load_profile(write(f'base = "car"\n{text}'))


def test_an_unknown_base(write):
    with pytest.raises(InputError, match="base must be one of car, bike, foot"):
        load_profile(write('base = "lorry"'))


def test_a_profile_needs_no_vehicle_delays_or_conditional(tmp_path, write):
    text = re.sub(r"(?ms)^\[(vehicle|conditional|delays)\].*?^$", "", CAR)
    drawing = Drawing("a-b-c", {"abc": "maxweight=1"}, {"b": "highway=traffic_signals"})
    assert read_drawing(drawing, tmp_path, profile=write(text)).network.weight.tolist() == [288] * 2

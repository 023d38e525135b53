"""Words as people type them, other names, and the order of what they find."""

import pytest

from scopenav import InputError
from support.built import drawn_map, run, run_json
from support.comb import comb, foot

TYPED = {
    # In any order, with some left out or added.
    "Via Giuseppe Verdi": ["Via Verdi", "verdi giuseppe", "V. G. Verdi", "via gius verdi"],
    "улица Лесная": ["Лесная улица", "ул. Лесная", "Лесная ул", "ulitsa lesnaya", "lesn"],
    "Rua Santa Clara": ["Rua de Santa Clara", "R. Sta. Clara"],
    "Marks & Sparks": ["Marks and Sparks"],
    # Full stops and apostrophes.
    "King's Cross Road": ["Kings Cross Rd", "kingscross road", "King\u2019s Cross Rd."],
    "Bakers Row": ["Baker's Row"],
    "O'Neill Place": ["ONeill Pl", "O Neill Place"],
    "Rue de l'Étang": ["rue de letang", "r etang"],
    "J.F.K. Drive": ["JFK Dr", "J F K Drive"],
    "YMCA Walk": ["Y.M.C.A. Walk"],
    # Compounds.
    "Kieler Straße": ["Kielerstraße", "Kielerstr.", "Kieler Str", "kieler-strasse"],
    "Rosenstraße": ["Rosen Straße", "Rosen Str.", "Rosenstr."],
    "Tulpenstr.": ["Tulpenstraße", "Tulpen Strasse"],
    "Carl-Benz-Platz": ["Carlbenzplatz", "Benz Pl.", "Carl Benzplatz"],
    "Sunnyside Avenue": ["Sunny Side Ave"],
    "Mc Coy Lane": ["McCoy Ln"],
    # Letters that are written for each other.
    "Bäckergasse": ["Baeckergasse", "Backergasse"],
    "Moerikeweg": ["Mörikeweg"],
    "Öl": ["Oel"],
    "Ålborgvej": ["Aalborgvej"],
    "Søndergade": ["Soendergade"],
    "شارع المدرسة": ["شارع المدرسه", "مدرسة", "ش المدرسة"],
    "خیابان کریمی": ["خيابان كريمي"],
    "شارع مصطفى أمين": ["مصطفي امين", "مصـطفى"],
    # Short forms, both ways.
    "Elm Street": ["Elm St", "elm st."],
    "Oak St": ["Oak Street"],
    "St Mary Boulevard": ["Saint Mary Blvd"],
    "North 5th Avenue": ["N 5 Av", "N Fifth Ave", "5th Ave North"],
    "West 9 Street": ["W 9th St"],
    "Boulevard Saint-Michel": ["Bd St Michel", "boul. st-michel"],
    "Av. Foch": ["Avenue Foch"],
    "Calle de Alcalá": ["C/ Alcala", "c. alcala"],
    "Avenida Diagonal": ["Avda. Diagonal"],
    "Travessa do Forno": ["Tv. do Forno", "Trav Forno"],
    "Praça Dom Luís": ["Pç. D. Luis"],
    "Piazza San Marco": ["P.za S. Marco", "Pzza San Marco"],
    "Corso Italia": ["C.so Italia"],
    "Paseo del Prado": ["P.º del Prado", "Pº Prado"],
    "İstiklal Caddesi": ["istiklal cd."],
    "Beukenlaan": ["Beukenln", "Beuken Laan"],
    "Burg. Smitstraat": ["Burgemeester Smitstr."],
    # Scripts without spaces.
    "県立総合病院通り": ["総合病院", "病院", "院"],
    "ถนนพระรามสี่": ["พระราม"],
    "臺灣大道三段": ["大道", "臺灣 三段", "taiwandadao", "台灣大道"],
    "さくら通り": ["サクラ通り", "ｻｸﾗ"],
    "ガーデン・パス": ["がーでん", "ｶﾞｰﾃﾞﾝ･ﾊﾟｽ", "カ\u3099ーデン"],
    "霞ヶ丘": ["霞ケ丘"],
}


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    return drawn_map(comb(list(TYPED)), tmp_path_factory.mktemp("wording"), ram=8192)


@pytest.mark.parametrize(("name", "text"), [(x, text) for x in TYPED for text in TYPED[x]])
def test_a_street_is_found_as_people_type_it(streets, name, text):
    assert [place.name for place in streets.find(text, limit=1)] == [name]
    assert name in [place.name for place in streets.find(text, near=(48, 11))]


@pytest.mark.parametrize(
    "text",
    ["Elm Road", "Oak Saint Mary", "osenstraße", "N 55 Av", "West 99th St", "verdi verdi", "cae"],
)
def test_what_is_another_street(streets, text):
    assert streets.find(text) == []


def test_the_wheel_spells_any_name_in_latin_letters(streets):
    assert streets.next_letters("ulitsa l") == "e"
    assert streets.next_letters("taiwanda") == "d"
    assert streets.next_letters("ulitsa") == " "
    # What only a loose search looks up is not offered.
    assert streets.next_letters("kings") == streets.next_letters("mori") == ""


def test_a_long_text_is_still_matched_strictly(tmp_path):
    name = " ".join("abcdefghijklmnopqrstuvwxyz")
    opened = drawn_map(comb([name]), tmp_path)
    for options in {}, {"near": (48, 11)}, {"whole_name": True}:
        assert [place.name for place in opened.find(name, **options)] == [name]


def test_a_profile_adds_short_forms(tmp_path):
    drawing, profile = comb(["Kauppakatu", "Long Causeway", "Ash Road"]), tmp_path / "mine.toml"
    assert drawn_map(drawing, tmp_path).find("Long Cswy") == []
    profile.write_text('base = "car"\n[short_forms]\ncauseway = "cswy"\n"-katu" = ["kt"]\n')
    opened = drawn_map(drawing, tmp_path, profile=profile)
    found = [opened.find(text)[0].name for text in ("Long Cswy", "Kauppakt.", "Ash Rd")]
    assert found == ["Long Causeway", "Kauppakatu", "Ash Road"]
    for line in '"long way" = "lw"', 'way = ["."]', "way = 3":
        profile.write_text(f'base = "car"\n[short_forms]\n{line}\n')
        with pytest.raises(InputError, match=r"short_forms\..*way must be"):
            drawn_map(drawing, tmp_path, profile=profile)


NAMED = comb(
    [
        {"name": "New Quay", "alt_name": "Fish Quay;Herring Quay", "old_name": "Coal Wharf"},
        {"name": "Ring", "official_name": "Northern Relief Road", "short_name": "NRR"},
        {"ref": "A 3", "int_ref": "E 35"},
        {"name": "Heol Fawr", "name:en": "High Street", "name:de": "Hochweg", "name:fr": "Haute"},
        {"name:en": "Nameless Lane"},
    ],
    [
        {"shop": "bakery", "name": "Corner Loaf", "brand": "Crusty"},
        {"place": "village", "name": "Y Bont", "name:en": "Bridge End", "name:de": "Brücke"},
    ],
)


def test_other_names(tmp_path):
    opened = drawn_map(NAMED, tmp_path)
    for name, texts in {
        "New Quay": ["Fish Quay", "herring", "Coal Wharf"],
        "Ring": ["Relief Rd", "nrr"],
        "A 3": ["E35"],
        "Heol Fawr": ["High St", "High Street, Bridge End"],
        "Nameless Lane": ["nameless"],
        "Corner Loaf": ["crusty"],
    }.items():
        for text in texts:
            assert [place.name for place in opened.find(text)] == [name], text
    assert opened.find("Hochweg") == opened.find("Fish Wharf") == []
    assert opened.next_letters("fis") == "h"


def test_the_first_language_is_shown_and_all_are_searched(tmp_path, capsys):
    image = tmp_path / "named.snav"
    run(capsys, "build", NAMED.write(tmp_path / "n.osm"), "-o", image, "--language", "DE-at, fr")
    for text in "Hochweg", "Haute", "Heol Fawr, Y Bont", "High Street":
        (found,) = run_json(capsys, "find", image, text)[1]
        assert (found["name"], found["town"]) == ("Hochweg", "Brücke")
    assert run_json(capsys, "find", image, "New Quay")[1][0]["name"] == "New Quay"
    route = run(capsys, "route", image, "--from", "Ring", "--to", "48.0,11.01209")
    assert route[0] == 0
    status, _, errors = run(
        capsys, "build", tmp_path / "n.osm", "-o", image, "--language", "German"
    )
    assert status == 2 and "a language is a code such as" in errors


def test_a_japanese_name_is_found_by_its_reading(tmp_path):
    drawing = comb([{"name": "靖国通り", "name:ja-Hira": "やすくにどおり"}])
    opened = drawn_map(drawing, tmp_path, language="ja")
    assert [place.name for place in opened.find("ヤスクニ")] == ["靖国通り"]


def test_what_the_profile_cannot_enter_is_found(tmp_path):
    closed = [
        {"highway": "pedestrian", "name": "Market Street"},
        {"name": "Gated Drive", "access": "no"},
        {"highway": "footway", "name": "Open Road"},
        {"highway": "proposed", "name": "Future Way"},
    ]
    drawing = comb(closed, [{"place": "square", "name": "Old Square"}], column_m=100)
    drawing.ways[next(iter(drawing.ways))]["name"] = "Open Road"
    opened = drawn_map(drawing, tmp_path)
    for text in "Market Street", "Gated Drive", "Old Square", "Open Road":
        (found,) = opened.find(text, kind="street")
        assert (found.name, found.kind) == (text, "street")
        assert opened.route(foot(drawing, 3), found.position).distance_m < 400
    assert opened.find("Future Way") == [] and opened.kinds().count("street") == 1


def test_hotels_camp_sites_pharmacies_and_peaks(tmp_path):
    tags = "tourism=hotel", "tourism=camp_site", "amenity=pharmacy", "natural=peak", "natural=tree"
    opened = drawn_map(comb([], [f"{each}, name=Alpha" for each in tags]), tmp_path)
    found = opened.find("alpha", near=(48, 11))
    assert [place.kind for place in found] == ["hotel", "camp_site", "pharmacy", "peak"]


def test_the_order(tmp_path, capsys):
    places = [
        "shop=bicycle, name=Brest Cycles",
        *(f"place={size}, name=Brest" for size in ("hamlet", "village", "city", "town")),
    ]
    drawing = comb([{"name": "Quai", "alt_name": "Brest"}, "Brestova", "Rue de Brest"], places)
    opened, near = drawn_map(drawing, tmp_path), foot(drawing, 0)

    def column_of(place):
        return min(range(5), key=lambda index: abs(foot(drawing, index)[1] - place.lon))

    def order(**options):
        return [(x.name, column_of(x)) for x in opened.find("brest", near=near, **options)]

    streets, shop, other = [("Brestova", 1), ("Rue de Brest", 2)], ("Brest Cycles", 0), ("Quai", 0)
    assert order() == [*streets, shop, *(("Brest", i) for i in (1, 2, 3, 4)), other]
    assert order(best_first=True) == [*(("Brest", i) for i in (3, 4, 2, 1)), other, *streets, shop]
    assert opened.find("brest")[0].lon == pytest.approx(foot(drawing, 3)[1], abs=1e-4)
    assert [x.kind for x in opened.find("brest cycles", kind="bike_repair")] == ["bike_repair"]
    errors = run(capsys, "route", tmp_path / "drawn.snav", "--from", "Brest", "--to", "48,11")[2]
    assert f",{opened.find('brest')[0].lon:.6f}" in errors


def test_a_whole_name_is_found_among_many_with_its_words(tmp_path):
    """There are so many that the index lists these names apart."""
    names = [("Rua Nova Alta", "Nova Rua Baixa", "Rua Novais")[i % 3] for i in range(4500)]
    names[777], names[3000] = "Rua Nova", "Rua"
    drawing = comb([], [f"shop=yes, name={name}" for name in names], column_m=2)
    opened = drawn_map(drawing, tmp_path, ram=16384)
    storage = opened._engine.storage
    for text, name in ("rua nova", "Rua Nova"), ("R. Nova", "Rua Nova"), ("rua", "Rua"):
        assert opened.find(text, limit=1)[0].name == name
    before = storage.reads
    assert opened.find("rua", limit=1)[0].name == "Rua"
    assert storage.reads - before < 100
    assert opened.find("baixa alta", near=(48, 11)) == []
    assert [place.name for place in opened.find("nova rua ", near=(48, 11))] == [names[1]] * 10

    # The desktop's long lists take a few scans, where the core's take one for each few results.
    def reads(limit):
        before = storage.reads
        found = opened.find("r", near=(48, 11), limit=limit)
        assert len(found) == limit and found == sorted(found, key=lambda x: x.distance_m)
        return storage.reads - before

    assert reads(4400) < 5 * reads(1100)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Rosnestraße", "Rosenstraße"),
        ("Suniside Avenue", "Sunnyside Avenue"),
        ("12 Elm Stret", "Elm Street"),
        ("Лисная", "улица Лесная"),
        ("Elm Avenue", "Elm Street"),
    ],
)
def test_a_miss_suggests_the_nearest_spellings(streets, capsys, text, name):
    assert streets.find(text) == [] and name in streets.suggest(text)
    for command in ("find", text), ("route", "--from", "48,11", "--to", text):
        status, output, errors = run(capsys, command[0], streets._source, *command[1:])
        assert status and not output and "did you mean" in errors and name in errors


def test_a_miss_that_needs_another_option(streets, capsys):
    assert "give --kind fuel" in run(capsys, "find", streets._source, "Fuel")[2]
    assert "give it as --near" in run(capsys, "find", streets._source, "47.14,9.52")[2]


def test_nothing_is_suggested_for_nonsense(streets):
    assert streets.suggest("Qqqqqq Street") == streets.suggest("%") == streets.suggest("77") == []

"""The pages of `route --html` and `measure --html`, in a real browser."""

import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image as Picture

import scopenav
from scopenav.base.terminal import printable
from scopenav.builder.demo_map import START, TARGET
from scopenav.builder.synthetic import demo_region
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.output.view import to_view
from scopenav.output.view.pages import Pages
from scopenav.output.view.trace import Touch, Tracer
from scopenav.routing.router import Router
from support.browser import chromium, painted, visit
from support.built import image_of, run, run_json
from support.drawn import Drawing, metres

ROUTE, FORWARD, BACKWARD = (26, 86, 219), (11, 138, 92), (212, 42, 107)
INF_ROAD, BOUNDARY_VERTEX, PAGE_READ = (235, 169, 79), (42, 26, 82), (228, 218, 245)
FIRST_CELL = 217, 115, 107

AWKWARD = [
    "</script><script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "<!-- <b>'&amp;' $credit ${scene}",
    "bell\a escape\x1b[2J \u2028 \u202edrow",
    "شارع النيل 東京 Straße 🚲",
]
ENDS = "--from {},{} --to {},{}".format(*START, *TARGET).split()


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """The demo region, with an awkward name for every street and for its source."""
    region = demo_region()
    names = ["", *(f"{AWKWARD[n % 5]} {n}" for n in range(1, len(region.roads.names)))]
    region = replace(region, roads=replace(region.roads, names=names), credit=" ".join(AWKWARD))
    path = tmp_path_factory.mktemp("pages") / "<i>&lt;.snav"
    path.write_bytes(image_of(region, cell_size=600).content)
    return path


@pytest.fixture
def view(browser, capsys, tmp_path):
    def open_view(*arguments, **options):
        assert run(capsys, "route", *arguments, "--html", tmp_path / "view.html")[0] == 0
        return visit(browser, tmp_path / "view.html", **options)

    return open_view


def pixels(page):
    painted(page)
    url = page.locator("#map").evaluate("canvas => canvas.toDataURL()")
    return np.asarray(Picture.open(io.BytesIO(base64.b64decode(url.split(",")[1]))), int)


def where(picture, colour):
    """The x and y of each pixel of that colour."""
    return np.argwhere(np.abs(picture - (*colour, 255)).max(axis=2) <= 3)[:, ::-1] + 0.5


def markers(page):
    """The centres of the start's and the target's."""
    picture = pixels(page)
    return np.array([where(picture, colour).mean(axis=0) for colour in (FORWARD, BACKWARD)])


def assert_to_scale(page, start, target):
    painted(page)
    amount, unit = page.inner_text("#scale").split()
    bar_m = float(amount) * {"m": 1, "km": 1000}[unit]
    apart = np.linalg.norm(np.subtract(*markers(page)))
    shown_m = apart * bar_m / page.locator("#scale").bounding_box()["width"]
    assert shown_m == pytest.approx(metres(start, target), rel=0.02)


def test_the_view_shows_the_route_to_scale_and_keeps_names_as_text(view, image):
    route = scopenav.open(image).route(START, TARGET)
    assert all(any(name in step.name for step in route.instructions) for name in AWKWARD[:2])
    with view(image, *ENDS) as page:
        start, target = markers(page)
        assert (start < target).all()  # the route runs to the south-east
        assert_to_scale(page, route.points[0], route.points[-1])
        shown = page.locator("aside button span").all_text_contents()
        assert shown == [printable(step.text) for step in route.instructions]
        assert page.text_content("#credit bdi") == printable(" ".join(AWKWARD))
        assert (page.locator("script").count(), page.locator("img, b").count()) == (2, 0)
        assert page.locator("#levels li").all_text_contents()[0] == "inf"


def test_each_switch_adds_its_layer_and_takes_it_away(view, image):
    layers = {"cells": [FIRST_CELL], "boundary": [BOUNDARY_VERTEX]}
    layers["touched"] = [FORWARD, BACKWARD, PAGE_READ]
    with view(image, *ENDS) as page:
        plain = pixels(page)
        assert len(where(plain, ROUTE)) > 1000 and len(where(plain, INF_ROAD)) > 300
        for switch, colours in layers.items():
            page.check(f"#{switch}")
            picture = pixels(page)
            assert all(len(where(picture, c)) > len(where(plain, c)) + 10 for c in colours)
            page.uncheck(f"#{switch}")
        assert (pixels(page) == plain).all()


def test_mouse_keyboard_and_touch_pan_and_zoom(view, image):
    with view(image, *ENDS, has_touch=True) as page:
        box, touch = page.locator("#map").bounding_box(), page.context.new_cdp_session(page)
        corner, centre = np.array([box["x"], box["y"]]), np.array([box["width"], box["height"]]) / 2
        grip = np.array([300.0, 400.0])

        def drag():
            page.mouse.move(*(corner + grip))
            page.mouse.down()
            page.mouse.move(*(corner + grip + (30, -20)), steps=2)
            page.mouse.up()

        def fingers(*moments):
            for kind, places in zip(("Start", "Move", "End"), (*moments, []), strict=True):
                points = [dict(zip("xy", corner + grip + at, strict=True)) for at in places]
                touch.send(
                    "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
                )

        def wheel():
            page.mouse.wheel(0, 240)
            page.evaluate("new Promise(requestAnimationFrame)")

        def zoomed(factor, about):
            return about + (place - about) * factor

        fitted = place = markers(page)
        steps = [
            (drag, lambda: place + np.array([30, -20])),
            (wheel, lambda: zoomed(0.5, grip + np.array([30, -20]))),
            (lambda: page.keyboard.press("ArrowLeft"), lambda: place + np.array([100, 0])),
            (lambda: page.keyboard.press("-"), lambda: zoomed(0.5, centre)),
            (lambda: page.click("#zoom-in"), lambda: zoomed(2, centre)),
            (lambda: page.keyboard.press("0"), lambda: fitted),
            (lambda: fingers([(0, 0)], [(0, 40)]), lambda: place + np.array([0, 40])),
            (lambda: fingers([(-80, 0), (80, 0)], [(-40, 0), (40, 0)]), lambda: zoomed(0.5, grip)),
        ]
        for act, expected in steps:
            act()
            moved = markers(page)
            assert moved == pytest.approx(expected(), abs=2)
            place = moved


def test_a_click_shows_a_route_or_an_instruction(view, image, tmp_path):
    pairs = tmp_path / "pairs.csv"
    rows = [",".join(map(str, (*a, *b))) for a, b in ((START, TARGET), (TARGET, START))]
    pairs.write_text("\n".join(["from_lat,from_lon,to_lat,to_lon", *rows]))
    with view(image, "--pairs", pairs) as page:
        there = markers(page)
        page.locator("aside summary").nth(1).click()
        assert markers(page) == pytest.approx(there[::-1], abs=15)
        page.locator("aside button:visible").last.click()
        picture = pixels(page)
        target = np.argwhere((picture[..., 0] > 170) & (picture[..., 1] < 70))[:, ::-1].mean(axis=0)
        assert target == pytest.approx(np.array(picture.shape[1::-1]) / 2, abs=2)
        assert page.inner_text("#scale").endswith(" m")


def test_the_trace_covers_every_leg(image):
    contents = Contents(Image.load(image))

    def touched(start, *via, target):
        tracer = Tracer(contents, Pages(contents))
        tracer.route(start, target, via=via)
        return tracer.touched.ravel()[contents.vertices["handle"]]

    via = 45.02, -29.98
    first, second = touched(START, target=via), touched(via, target=TARGET)
    whole = touched(START, via, target=TARGET)
    assert (first & ~second).any() and (second & ~first).any()
    assert (whole == first | second).all()
    in_cells = whole[contents.vertices["cell"] >= 0]
    assert (in_cells[in_cells > 0] & Touch.READ).all() and not in_cells.all()


def test_a_map_across_longitude_180_is_in_one_piece(view, tmp_path):
    ways = {"abc": "highway=trunk", "bd": "highway=trunk", "cf": "highway=trunk"}
    drawing = Drawing("a---b----c\n    |    |\n    d    f", ways, origin=(-16.8, 179.997))
    start, target = drawing.at("a"), drawing.at("f")
    assert start[1] > 0 > target[1]
    scopenav.build(drawing.write(tmp_path / "fiji.osm"), tmp_path / "fiji.snav", keep_levels=True)
    ends = "--from {},{} --to {},{}".format(*start, *target).split()
    with view(tmp_path / "fiji.snav", *ends) as page:
        assert_to_scale(page, start, target)
        (west, _), (east, _) = markers(page)
        side_road = where(pixels(page), INF_ROAD)[:, 0]
        assert side_road == pytest.approx(west + (east - west) * 4 / 9, abs=6)
        assert "OpenStreetMap" in page.inner_text("#credit")


def test_without_an_image_the_route_is_drawn_alone(browser, image, tmp_path):
    region = scopenav.open(image)

    class Remote(Router):
        _leg, _name, _begin, _feed = region._leg, region._name, region._begin, region._feed
        _ride, _credit, _image_flags = region._ride, region._credit, 0
        _heed, _block_ahead = region._heed, region._block_ahead

    route = Remote().route(START, START)
    view = to_view(Remote(), [route], [(START, START)], 2000, region._credit())
    (tmp_path / "view.html").write_bytes(view)
    with visit(browser, tmp_path / "view.html", width=380) as page:
        picture = pixels(page)
        assert len(where(picture, FORWARD)) > 50 and not len(where(picture, INF_ROAD))
        assert not page.locator("#legend").count()


def test_the_policy_refuses_any_other_script(browser, capsys, image, tmp_path):
    path = tmp_path / "view.html"
    run(capsys, "route", image, *ENDS, "--html", path)
    path.write_bytes(path.read_bytes().replace(b"<main>", b"<script>window.ran = 1</script><main>"))
    with (
        pytest.raises(AssertionError, match="Content Security Policy"),
        visit(browser, path) as page,
    ):
        painted(page)
        ran = page.evaluate("window.ran")
    assert ran is None


def test_the_measurement_page(browser, capsys, image, tmp_path):
    path = tmp_path / "measured.html"
    _, (result,) = run_json(capsys, "measure", image, "--samples", 30, "--html", path)
    with visit(browser, path) as page:
        assert page.text_content("h1") == image.name
        assert page.text_content("footer bdi") == printable(" ".join(AWKWARD))
        assert not page.locator("script, img, i").count()
        assert page.locator("dd").first.inner_text() == f"{result['recommended_ram'] // 1024} KiB"
        budgets = page.locator("table").last.locator("td:nth-child(2)").all_inner_texts()
        assert budgets == [str(budget["answered"]) for budget in result["sweep"]]
        assert page.locator("figure").count() == 6
        boxes = page.locator(".dots").evaluate_all(
            "all => all.map(dots => dots.getBBox()).map(b => [b.x + b.width, b.y + b.height])"
        )
        assert (np.array(boxes) > 0).all() and (np.array(boxes) < (480, 270)).all()
        scatter = page.locator("figure", has_text="Least RAM").locator(".dots").first
        assert scatter.get_attribute("d").count("M") == sum(
            q["distance_m"] > 0 for q in result["queries"]
        )

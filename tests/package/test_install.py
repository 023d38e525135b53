"""The package works outside the checkout, installed from a wheel made of the sdist."""

import functools

from support.drawn import Drawing


def test_a_wheel_from_the_sdist_builds_and_routes(installed, tmp_path):
    scopenav = functools.partial(installed, cwd=tmp_path)
    assert "Arrive" in scopenav("demo")
    street = Drawing("a----b", {"ab": "name=High Street"})
    street.write(tmp_path / "street.osm")
    scopenav("build", "street.osm", "-o", "street.snav")
    ends = "--from", "{},{}".format(*street.at("a")), "--to", "{},{}".format(*street.at("b"))
    files = "--gpx", "route.gpx", "--html", "route.html"
    assert "High Street" in scopenav("route", "street.snav", *ends, "--ram", "48K", *files)
    scopenav("measure", "street.snav", "--samples", "5", "--html", "measured.html")
    assert (installed.site / "scopenav/sources/device/boards/pico/board.toml").exists()

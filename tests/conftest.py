"""The maps that tests share: the demo, and real ones where the machine has them."""

import os
from pathlib import Path

import pytest

from scopenav.builder.demo_map import build_demo
from support.needs import missing


@pytest.fixture(scope="session")
def maps():
    """The folder of real maps."""
    folder = os.environ.get("SCOPENAV_MAPS")
    if not folder and os.environ.get("SCOPENAV_WITHOUT_MAPS"):
        pytest.skip("needs real maps, which .ci/run did not find")
    if not folder:
        missing("real maps", "set SCOPENAV_MAPS to their folder (see docs/contributing.md)")
    return Path(folder)


@pytest.fixture(scope="session")
def real_image(maps, tmp_path_factory):
    """Builds a real map once a run, also across parallel workers: real_image("porto")."""
    import scopenav

    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent

    def build(name, profile="car"):
        image = folder / f"{name}-{profile}.snav"
        if not image.exists():
            suffixes = (".osm.pbf", ".osm.gz", ".gr.gz", ".zip")
            source = next(path for s in suffixes if (path := maps / f"{name}{s}").exists())
            scopenav.build(source, image, profile=None if profile == "car" else profile)
        return image

    return build


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo map's image, which tests only read."""
    path = tmp_path_factory.mktemp("demo") / "demo.snav"
    build_demo(path)
    return path

import functools

import pytest
import towns
from handlebar import Handlebar

from support.terrain import write_ground


@pytest.fixture(scope="session")
def town_image(tmp_path_factory):
    """town_image("greek", search=False) builds a town once."""

    @functools.cache
    def build(script="latin", origin=(48, 11), **options):
        path = tmp_path_factory.mktemp("town") / f"{script}.snav"
        return towns.build(towns.town(script, origin), path, **options)

    return build


@pytest.fixture(scope="session")
def valley(tmp_path_factory):
    """valley(flash=Flash()) gives a Handlebar on a bike's map, which rises 5% to the east."""
    folder, town = tmp_path_factory.mktemp("valley"), towns.valley()
    write_ground(folder / "ground.tif", town, lambda east, south: 100 + 0.05 * east)
    image = towns.build(
        town, folder / "valley.snav", profile="bike", elevation=[folder / "ground.tif"]
    )
    return functools.partial(Handlebar, image, town)

import functools

import pytest
import towns


@pytest.fixture(scope="session")
def town_image(tmp_path_factory):
    """town_image("greek", search=False) builds a town once."""

    @functools.cache
    def build(script="latin", origin=(48, 11), **options):
        path = tmp_path_factory.mktemp("town") / f"{script}.snav"
        return towns.build(towns.town(script, origin), path, **options)

    return build

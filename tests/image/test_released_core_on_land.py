"""Released firmware passes over the land."""

import numpy as np
from test_released_core import answers, programs  # noqa: F401

from scopenav.image.container import Container


def test_the_released_core_routes_on_an_image_with_land(programs, demo):  # noqa: F811
    assert Container.of(demo.read_bytes()).section("LAND")
    then, now = answers(programs, demo, 20)
    assert np.count_nonzero(then[:, 0] == 0) > 15
    assert np.array_equal(now[:, :2], then[:, :2])

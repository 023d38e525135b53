"""The builder's own stand-ins for scipy."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from scopenav.base.arrays import adjacency
from scopenav.builder.components import components
from scopenav.builder.writer.atlas import nearest_towns as towns
from scopenav.network import Places
from support.drawn import Drawing


@pytest.mark.parametrize("strong", [True, False])
def test_components_agree_with_scipy(strong):
    rng = np.random.default_rng(1)
    for _ in range(300):
        count = int(rng.integers(1, 40))
        tail, head = rng.integers(count, size=(2, rng.integers(1, 3 * count)))
        links = adjacency(count, tail, head, np.ones(len(tail), np.int32))
        pieces, theirs = connected_components(links, connection="strong" if strong else "weak")
        ours = components(count, tail, head, strong=strong)
        assert set(ours) == set(range(pieces))
        assert len(set(zip(ours, theirs, strict=True))) == pieces


def test_a_long_ring_needs_no_deep_stack():
    tail = np.arange(10**6)
    assert not components(len(tail), tail, np.roll(tail, 1), strong=True).any()


@pytest.mark.parametrize("centre", [(41, -8), (-17, 179.9), (89.7, 0)])
def test_a_spot_gets_the_town_that_is_nearest_for_its_reach(centre):
    rng = np.random.default_rng(2)
    spots, sites = (
        ((centre + rng.uniform(-0.2, 0.2, (count, 2))) * 1e6).astype(np.int32).T
        for count in (2000, 60)
    )
    reach = rng.choice([0, 700, 2500, 8000], 60).astype(np.uint16)
    places = replace(Places.none(), lat=sites[0], lon=sites[1], reach_m=reach)
    metres = np.linalg.norm(towns._in_space(*spots)[:, None] - towns._in_space(*sites), axis=2)
    share = np.where(reach > 0, metres / np.maximum(reach, 1), 1)
    found = towns.nearest_towns(*spots, places, reach)
    assert (np.where(found < 0, 1, share[np.arange(2000), found]) == share.min(1).clip(max=1)).all()


def test_a_plain_build_does_not_wait_for_scipy(tmp_path):
    town = Drawing("a---b---c", {"abc": "highway=primary"}).write(tmp_path / "town.osm")
    script = "import sys, scopenav; scopenav.build(*sys.argv[1:]); print('scipy' in sys.modules)"
    command = [sys.executable, "-c", script, town, tmp_path / "town.snav"]
    assert subprocess.check_output(command, text=True).strip() == "False"

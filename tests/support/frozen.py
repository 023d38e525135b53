"""Holds an image of a release against what was recorded of it then."""

import hashlib
import json

import scopenav
from scopenav.checks.verify import verify
from scopenav.image.contents import Contents
from scopenav.image.file import Image


def content_digest(path):
    contents = Contents(Image.load(path))
    ids, edges, roads = contents.vertices["id"], contents.edges(), contents.roads
    graph = zip(
        ids[edges["tail"]], ids[edges["head"]], edges["weight"], edges["level"], strict=True
    )
    points = [
        (int(p["lat"]), int(p["lon"]), int(p["flags"]), contents.opened.name(int(p["name"])))
        for p in roads
    ]
    rows = sorted(tuple(map(int, edge)) for edge in graph), sorted(points)
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def assert_read_whole(path, kept):
    assert kept["info"].items() <= scopenav.open(path).info().items()
    assert content_digest(path) == kept["digest"]
    assert len(list(verify(Image.load(path)))) == 3

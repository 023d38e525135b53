"""Courses on the specimen town, which between them have every kind of piece and record."""

import tempfile
from pathlib import Path

import specimens

from scopenav.image.file import Image
from scopenav.routing.map import Map
from support.drawn import Drawing
from support.drives import drive, moved
from support.track_files import gpx


def seeds():
    town, drawing = Map(Image.of(specimens.town()), 2**15), Drawing(specimens.PICTURE, {})
    for marks in "JTZ", "IJKbcViheUTSRI", "ABEGHabKJI", "YZhijgWLMQkQM" * 3:
        line = [drawing.at(mark) for mark in marks]
        yield town.course([moment.position for moment in drive(line, 20)])._content
    afield = [drawing.at("I"), drawing.at("Y"), moved(drawing.at("Y"), -300, 200), drawing.at("i")]
    yield town.course([moment.position for moment in drive(afield, 20)])._content
    track = [(*each.position, each.driven_m % 300) for each in drive(afield + afield[:1], 20)]
    waypoints = [(point[:2], f"Place {number}") for number, point in enumerate(track[::9])]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tour.gpx").write_bytes(gpx(track, waypoints=waypoints))
        yield town.course(Path(folder, "tour.gpx"))._content
    yield (Path(__file__).parents[1] / "format_1_additions" / "hilly.course").read_bytes()

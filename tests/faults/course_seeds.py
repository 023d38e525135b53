"""Courses on the specimen town, which between them have every kind of piece, cue and text."""

import specimens

from scopenav.image.file import Image
from scopenav.routing.map import Map
from support.drawn import Drawing
from support.drives import drive, moved


def seeds():
    town, drawing = Map(Image.of(specimens.town()), 2**15), Drawing(specimens.PICTURE, {})
    for marks in "JTZ", "IJKbcViheUTSRI", "ABEGHabKJI", "YZhijgWLMQkQM" * 3:
        line = [drawing.at(mark) for mark in marks]
        yield town.course([moment.position for moment in drive(line, 20)])._content
    afield = [drawing.at("I"), drawing.at("Y"), moved(drawing.at("Y"), -300, 200), drawing.at("i")]
    yield town.course([moment.position for moment in drive(afield, 20)])._content

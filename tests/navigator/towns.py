"""Drawn towns for the navigator, and a traveller in them."""

import scopenav
from scopenav.image.file import Image
from support.drawn import Drawing
from support.drives import drive, nmea

PICTURE = """
    a---b---c-k
    |   |   |
    d---e---f
    |   | 2 |
    g-1-h---i
"""
WAYS = "abck", "def", "ghi", "adg", "beh", "cfi"
NAMES = {
    "latin": ("Rua de São João", "Große Straße", "Ulica Łąkowa", "Allée Émile", "Třída Míru", "Öz"),
    "greek": ("Οδός Αγίου Δημητρίου", "Ερμού", "Ψαρών", "Λεωφόρος Νίκης", "Ξάνθης", "Ζεύξιδος"),
    "cyrillic": ("Большая Дмитровка", "улица Щусева", "Ёлочная", "Ђакова", "Київська", "Южная"),
    "mixed": ("شارع النصر 9", "רחוב הרצל", "ถนนเพชรบุรี", "臺灣大道", "கோவை சாலை", "ལྷ་ས"),
    "ascii": ("North Road", "Mill Lane", "High Street", "West Way", "Church Walk", "East End"),
}


def town(script="latin", origin=(48, 11)):
    ways = {way: {"name": name} for way, name in zip(WAYS, NAMES[script], strict=True)}
    ways["ghi"]["highway"] = "secondary"
    nodes = {"k": "amenity=fuel, name=Zapf", "e": "place=village, name=Ostheim"}
    return Drawing(PICTURE, ways, nodes, origin=origin, column_m=40)


def valley():
    """Its turns are far apart. The shop at s is near 2, but a long way round."""
    picture = """
        a-------b-------c
        |       |       |
        |       |       |
        d---2---e---3---f
        |   s   |       |
        |   t---u       |
        g---1---h-------i
    """
    names = "North Road", "Mill Lane", "High Street", "West Way", "Church Walk", "East End"
    ways = {
        w: {"name": n}
        for w, n in zip(["abc", "def", "ghi", "adg", "beuh", "cfi"], names, strict=True)
    }
    ways["stu"] = {"name": "Yard"}
    nodes = {"s": "shop=bakery, name=Crumbs", "c": "amenity=drinking_water, name=Spring"}
    return Drawing(picture, ways, nodes, column_m=60)


def build(drawing, path, **options):
    scopenav.build(drawing.write(path.with_suffix(".osm")), path, jobs=1, **options)
    return Image.load(path)


def sentences(drawing, marks, speed):
    """What a receiver says in each second of a drive past the marks."""
    return [text.encode() for text in nmea(drive([drawing.at(mark) for mark in marks], speed))]

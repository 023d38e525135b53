"""Images built in memory, and the means to compare their routes with the reference."""

import json

import scopenav
from scopenav.builder.pipeline import Options, make_image
from scopenav.cli import main
from scopenav.image.file import Image
from scopenav.routing.map import Map


def image_of(network, **options):
    return Image.of(make_image(network, Options(**options)))


def map_of(network, ram=2**16, **options):
    return Map(image_of(network, **options), ram)


def run(capsys, *arguments):
    """Runs the command line. Returns its exit status, output and errors."""
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        status = stop.code
    captured = capsys.readouterr()
    return status, captured.out, captured.err


def run_json(capsys, *arguments):
    status, output, _ = run(capsys, *arguments, "--json")
    return status, [json.loads(line) for line in output.splitlines()]


def drawn_map(drawing, folder, ram=2**15, **options):
    """Builds a Drawing as `scopenav build` would, into drawn.snav."""
    scopenav.build(drawing.write(folder / "drawn.osm"), folder / "drawn.snav", **options)
    return scopenav.open(folder / "drawn.snav", ram=ram)

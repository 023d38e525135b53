"""What the installed package does with no compiler on the PATH."""

import sys

from building import call

from scopenav.devices.boards import ready
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.formats import read_firmware


def test_it_writes_a_picos_firmware_and_the_navigators_page(installed, demo, tmp_path):
    def scopenav(*arguments):
        program = sys.executable, installed.site / "bin/scopenav"
        call(*program, *arguments, cwd=tmp_path, PYTHONPATH=installed.site, PATH=tmp_path)

    board = find_board("pico-lcd")
    scopenav("firmware", "--board", "pico-lcd", "--image", demo, "-o", "demo.uf2")
    code, maps = read_firmware(board, tmp_path / "demo.uf2")
    assert code == read_firmware(board, ready.FIRMWARE["pico-lcd"]).code
    assert demo.read_bytes() in maps
    scopenav("simulate", demo, "--html", "demo.html")
    assert (tmp_path / "demo.html").stat().st_size > ready.MODULE.stat().st_size

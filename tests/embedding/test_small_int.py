"""The core refuses a compiler whose int has 16 bits, for which its code would be wrong."""

import subprocess

import pytest

from scopenav.devices.boards.board import SOURCES
from support.needs import program


@pytest.mark.parametrize(
    ("target", "is_refused"), [("avr", True), ("msp430", True), ("riscv32", False)]
)
def test_an_int_of_16_bits_is_refused(tmp_path, target, is_refused):
    (tmp_path / "string.h").write_text(
        "#include <stddef.h>\n"
        "void *memcpy(void *, const void *, size_t);\n"
        "void *memset(void *, int, size_t);\n"
    )
    command = [program("clang", "clang"), f"--target={target}", "-ffreestanding", "-fsyntax-only"]
    command += ["-w", f"-I{tmp_path}", SOURCES / "csrc/scopenav.c"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert bool(result.returncode) == is_refused, result.stderr
    assert ("needs an int of at least 32 bits" in result.stderr) == is_refused

"""A recent clang compiles every output of `scopenav sdk`, and links the modules for macOS."""

import re
import runpy
import sysconfig

from building import ROOT, STAND_INS, WARNINGS, zig
from test_other_processors import settings_header

from scopenav.sdk.layouts import TOOLCHAINS, files_for

QUICKLY = "-O0", "-g0", "-fno-sanitize=all"


def test_every_output_compiles_without_warnings(tmp_path):
    """MicroPython's two bindings need its generated headers, so test_sdk.py takes those."""
    compiled = {}
    for toolchain in TOOLCHAINS:
        files = {tmp_path / toolchain / name: text for name, text in files_for(toolchain).items()}
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        folders = {path.parent for path in files if path.suffix == ".h"}
        folders |= {STAND_INS / "arduino", STAND_INS / "esp-idf/include"}
        options = "-c", *QUICKLY, *WARNINGS, *(f"-I{folder}" for folder in folders), "-o", "part.o"
        for path, content in files.items():
            if content in compiled or path.name.endswith("_module.c"):
                continue
            if path.suffix == ".c":
                zig("cc", "-std=c99", "-pedantic", *options, path, cwd=tmp_path)
            elif path.suffix in (".ino", ".cpp"):
                for core in "ESP32", "RP2040", "SAMD", "OTHER":
                    language = "-std=gnu++11", f"-DARDUINO_ARCH_{core}", "-xc++"
                    zig("c++", *options, *language, path, cwd=tmp_path)
            else:
                continue
            compiled[content] = path.name
    parts = {f"scopenav{part}.c" for part in ("", "_navigator", "_journal", "_prompter")}
    assert {*parts, "fat.c", "next_turn.c", "NextTurn.ino", "Navigator.ino"} <= {*compiled.values()}


def test_the_extension_modules_link_for_macos(tmp_path):
    python = "-isystem", sysconfig.get_path("include"), "-include", settings_header()
    target = "cc", "-target", "aarch64-macos"
    modules = runpy.run_path(str(ROOT / "cffi_build.py"))
    flags = [flag for flag in modules["GCC_FLAGS"] if not flag.startswith("-O")]
    options = "-c", *QUICKLY, *flags, *WARNINGS, f"-I{ROOT / 'csrc'}"
    for name in "core", "builder":
        generated = tmp_path / f"module_{name}.c"
        modules[name].emit_c_code(str(generated))
        sources = [ROOT / path for path in modules[name]._assigned_source[3]["sources"]]
        objects = [f"{name}{number}.o" for number in range(len(sources) + 1)]
        for source, output in zip([generated, *sources], objects, strict=True):
            zig(
                *target,
                *options,
                *python * (source == generated),
                source,
                "-o",
                output,
                cwd=tmp_path,
            )
        link = *target, *QUICKLY, "-shared", *objects, "-o", f"{name}.so"
        # Python supplies its own symbols on loading. No other may be left open.
        refusal = zig(*link, cwd=tmp_path, must_fail=True)
        open_symbols = re.findall(r"undefined symbol: _+(\w+)", refusal)
        assert open_symbols and all(symbol.startswith("Py") for symbol in open_symbols)
        zig(*link, "-undefined", "dynamic_lookup", cwd=tmp_path)
        module = (tmp_path / f"{name}.so").read_bytes()
        assert module.startswith(b"\xcf\xfa\xed\xfe") and f"PyInit__{name}".encode() in module

"""Prints what the core takes on a Cortex-M0, and exits with 1 if that is above a limit."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

FLAGS = ("-std=c99", "-mcpu=cortex-m0", "-mthumb", "-Os", "-fno-jump-tables", "-fno-common")
MAX_CODE_BYTES = {
    "router": 28 * 1024,
    "guidance": 14 * 1024,
    "atlas": 20 * 1024,
    "course": 7 * 1024,
    "detour": 5 * 1024,
}
"""A room of the core with one of these names counts for itself, and any other for the router."""

MAX_STACK_BYTES = 1280
LIBRARY_FRAMES = {"memcpy": 20, "memset": 20}
"""The functions that the core may call, each with the stack that newlib's takes."""
HOOKS = {
    "detour->advance(": "advance_detour",
    "detour->bars(": "blocks_on_piece",
    "ride->watch(": "watch_for_blocks",
}
"""The core's calls through pointers, which keep blocked roads out of firmware that has none."""

_FUNCTION = re.compile(r'node: \{ title: "([^"]+)" label: "[^"]*\\n(\d+) bytes \(([\w,]+)\)')
_CALL = re.compile(r'edge: \{ sourcename: "([^"]+)" targetname: "([^"]+)"(?: label: "([^"]+)")?')


class UnboundedStack(Exception):
    pass


class Chain(NamedTuple):
    """Nested calls, outermost first, and the stack that they take."""

    bytes: int
    functions: tuple[str, ...]


def run(tool: str, *arguments: str | Path, folder: Path) -> list[list[str]]:
    """Returns the words of each line of output."""
    command = [f"arm-none-eabi-{tool}", *arguments]
    result = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True)
    if result.returncode:
        sys.exit(f"{command[0]} failed")
    return [line.split() for line in result.stdout.splitlines()]


def short(function: str) -> str:
    """GCC puts the file before the name of a static function."""
    return function.rpartition(":")[2]


def pointer_called_at(place: str) -> str:
    path, line, _ = place.rsplit(":", 2)
    text = Path(path).read_text("utf-8").split("\n")[int(line) - 1]
    return next((call for call in ("->read(", *HOOKS) if call in text), "")


def deepest_chain(call_graph: str) -> Chain:
    """Takes the output of -fcallgraph-info=su."""
    frames = dict(LIBRARY_FRAMES)
    for function, size, kind in _FUNCTION.findall(call_graph):
        if kind == "dynamic":
            raise UnboundedStack(f"{short(function)} has a frame of variable size")
        frames[function] = int(size)
    callees: dict[str, set[str]] = {}
    for caller, callee, place in _CALL.findall(call_graph):
        if callee != "__indirect_call":
            callees.setdefault(caller, set()).add(callee)
        elif not (pointer := place and pointer_called_at(place)):
            raise UnboundedStack(f"{short(caller)} calls through a pointer")
        elif pointer in HOOKS:
            (hook,) = (function for function in frames if short(function) == HOOKS[pointer])
            callees.setdefault(caller, set()).add(hook)

    known: dict[str, Chain] = {}

    def below(function: str, callers: tuple[str, ...]) -> Chain:
        if function in callers:
            cycle = (*callers[callers.index(function) :], function)
            raise UnboundedStack("recursion in " + " > ".join(map(short, cycle)))
        if function not in known:
            chains = [below(callee, (*callers, function)) for callee in callees.get(function, ())]
            rest = max(chains, default=Chain(0, ()))
            size = frames.get(function, 0) + rest.bytes
            known[function] = Chain(size, (short(function), *rest.functions))
        return known[function]

    return max(below(function, ()) for function in frames)


def report(label: str, figure: str, holds: bool) -> bool:
    print(f"{'ok  ' if holds else 'FAIL'} {label:<14}{figure}")
    return holds


def report_bytes(label: str, size: int, limit: int, remark: str = "") -> bool:
    return report(label, f"{size:6,} bytes, at most {limit:,}{remark}", size <= limit)


def check_stack(folder: Path) -> bool:
    try:
        chain = deepest_chain("".join(path.read_text("utf-8") for path in folder.glob("*.ci")))
    except UnboundedStack as cause:
        return report("stack", f"unbounded: {cause}", False)
    return report_bytes("stack", chain.bytes, MAX_STACK_BYTES, ": " + " > ".join(chain.functions))


def code_by_part(folder: Path, total: int) -> dict[str, int]:
    """A function or table counts for the room that defines it, with all that is inlined in it."""
    sizes = dict.fromkeys(MAX_CODE_BYTES, 0)
    for words in run("nm", "--print-size", "--line-numbers", "core.o", folder=folder):
        room = Path(" ".join(words[4:])).parent.name
        if room in sizes:
            sizes[room] += int(words[1], 16)
    sizes["router"] = total - sum(sizes.values())
    return sizes


def check(source: Path, folder: Path) -> bool:
    run("gcc", *FLAGS, "-g", "-fcallgraph-info=su", "-c", source, "-o", "core.o", folder=folder)
    text, data, bss = map(int, run("size", "core.o", folder=folder)[1][:3])
    needed = [name for _, name in run("nm", "--undefined-only", "core.o", folder=folder)]
    calls = f"{', '.join(needed) or 'none'}; only {' and '.join(LIBRARY_FRAMES)} are allowed"
    return all(
        [
            *(
                report_bytes(f"{part} code", size, MAX_CODE_BYTES[part])
                for part, size in code_by_part(folder, text).items()
            ),
            report_bytes("static RAM", data + bss, 0),
            check_stack(folder),
            report("library calls", calls, set(needed) <= set(LIBRARY_FRAMES)),
        ]
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parents[1] / "csrc")
    folder = parser.parse_args().folder
    source = folder.resolve() / "scopenav.c"
    if not source.is_file():
        parser.error(f"{folder} holds no scopenav.c")
    if not shutil.which("arm-none-eabi-gcc"):
        parser.error("needs a compiler: apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi")
    print(f"The core, compiled with arm-none-eabi-gcc {' '.join(FLAGS)}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        return 0 if check(source, Path(scratch)) else 1


if __name__ == "__main__":
    sys.exit(main())

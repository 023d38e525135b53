"""`make fuzz`: 100,000 damaged images, then each fuzzer, with the coverage that it reached."""

import argparse
import resource
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import specimens
from fuzzing import environment_for, fuzz, plant
from sanitized import ROOT, harness, sweep

_SLICE_SECONDS = 120  # libFuzzer limits wall time only
# The kernel's headers serve both widths. gcc-multilib would link them, but evicts cross compilers.
_M32 = ["-m32", "-idirafter", "/usr/include/x86_64-linux-gnu"]


def _cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _fuzz_for(target, program, corpus, minutes):
    start, runs = _cpu_seconds(), 0
    while (left := start + 60 * minutes - _cpu_seconds()) > 0:
        seconds = round(min(left + 1, _SLICE_SECONDS))
        runs += fuzz(target, program, corpus, f"-max_total_time={seconds}")
        print(f"{target}: {runs:,} inputs in {_cpu_seconds() - start:.0f} s of CPU", flush=True)


def _report_coverage(target, corpus, folder, flags):
    flags = [*flags, "-fprofile-instr-generate", "-fcoverage-mapping"]
    program = harness(f"fuzz_{target}", folder, flags)
    raw, merged = folder / "raw", folder / "merged"
    environment = environment_for(corpus, LLVM_PROFILE_FILE=str(raw))
    replay = [program, corpus, "-runs=0", "-timeout=0"]
    subprocess.run(replay, env=environment, capture_output=True, check=True)
    subprocess.run(["llvm-profdata", "merge", raw, "-o", merged], check=True)
    subject = {
        "image": "csrc",
        "atlas": "csrc/atlas",
        "land": "csrc/atlas/land.c",
        "link": "device/firmware",
        "files": "device/fat",
        "journal": "device/journal",
        "course": "csrc/course",
        "lettering": "device/navigator/paint",
        "nmea": "csrc/guidance/nmea.c",
    }[target]
    report = ["llvm-cov", "report", program, f"-instr-profile={merged}", ROOT / subject]
    subprocess.run([*report, "--show-region-summary=false"], check=True)


def _fuzz_target(target, folder, minutes, flags):
    corpus, objects = folder / target, folder / f"{target}-objects"
    shutil.rmtree(objects, ignore_errors=True)
    plant(target, corpus)
    _fuzz_for(target, harness(f"fuzz_{target}", objects, flags), corpus, minutes)
    _report_coverage(target, corpus, objects / "coverage", flags)


def _damage(folder, flags):
    objects = folder / "damage-objects"
    shutil.rmtree(objects, ignore_errors=True)
    program, endings = harness("sweep", objects, flags), Counter()
    for image, other in specimens.editions().values():
        endings += sweep(program, "damage", 50, image, other, 500)
    print(f"damage: {endings.total():,} images")
    for (stage, status), count in sorted(endings.items()):
        print(f"{count:>10,}  {status} in {stage}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "runs",
        nargs="*",
        default=[
            "damage",
            "nmea",
            "lettering",
            "image",
            "atlas",
            "land",
            "link",
            "files",
            "journal",
            "course",
        ],
    )
    parser.add_argument("--minutes", type=float, default=20, help="of CPU, for each fuzzer")
    parser.add_argument("--folder", type=Path, default=ROOT / "build/fuzz")
    parser.add_argument("--m32", action="store_true", help="with a board's 32-bit pointers")
    arguments = parser.parse_args()
    flags = _M32 if arguments.m32 else []
    try:
        for run in arguments.runs:
            if run == "damage":
                _damage(arguments.folder, flags)
            else:
                _fuzz_target(run, arguments.folder, arguments.minutes, flags)
    except AssertionError as finding:
        sys.exit(str(finding))


if __name__ == "__main__":
    main()

"""csrc/ drops into another project, through CMake, for callers in C and in C++."""

import shutil
import subprocess
from pathlib import Path

import scopenav
from scopenav.builder import demo_map as demo
from support.needs import program

ROOT = Path(__file__).parents[2]
WARNINGS = "-pedantic -Wall -Wextra -Werror"
ENDS = [str(round(degrees * 1e6)) for degrees in (*demo.START, *demo.TARGET)]


def cmake(source, build, **settings):
    command = program("cmake", "cmake")
    definitions = [f"-DCMAKE_{name}={value}" for name, value in settings.items()]
    subprocess.run([command, "-S", source, "-B", build, *definitions], check=True)
    subprocess.run([command, "--build", build], check=True)


def test_the_example_and_a_cpp_caller_route_as_the_desktop_does(tmp_path):
    program("c++", "g++")
    for folder in ("csrc", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    project = tmp_path / "examples"
    shutil.copy(Path(__file__).with_name("caller.cpp"), project)
    with (project / "CMakeLists.txt").open("a") as lists:
        lists.write(
            "enable_language(CXX)\n"
            "add_executable(caller caller.cpp)\n"
            "target_link_libraries(caller PRIVATE scopenav::scopenav)\n"
        )
    cmake(project, tmp_path / "build", C_FLAGS=WARNINGS, CXX_FLAGS=WARNINGS, CXX_STANDARD=11)
    image = tmp_path / "demo.snav"
    demo.build_demo(image)
    route = scopenav.open(image).route(demo.START, demo.TARGET)

    def run(name, *arguments):
        command = [tmp_path / "build" / name, *arguments]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
        return result.returncode, (result.stdout + result.stderr).splitlines()

    points = [f"{round(lat * 1e6)},{round(lon * 1e6)}" for lat, lon in route.points]
    assert run("route", image, *ENDS) == (0, [*points, f"cost {route.cost}"])
    assert run("caller", image, *ENDS) == (0, [f"cost {route.cost}"])
    assert run("route", image, "0", "0", *ENDS[2:]) == (1, ["failed with snav_status -3"])
    assert run("route", __file__, *ENDS) == (1, ["failed with snav_status -6"])
    assert run("route", tmp_path / "missing", *ENDS)[0] == 2


def test_the_target_links_for_a_cortex_m0_with_only_memcpy_and_memset(tmp_path):
    compiler = program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    cmake(
        ROOT / "csrc",
        tmp_path,
        SYSTEM_NAME="Generic",
        TRY_COMPILE_TARGET_TYPE="STATIC_LIBRARY",
        C_COMPILER=compiler,
        C_FLAGS=f"-mcpu=cortex-m0 -mthumb {WARNINGS}",
        BUILD_TYPE="MinSizeRel",
    )
    given = ["--defsym=memcpy=snav_open", "--defsym=memset=snav_open", "--entry=snav_open"]
    link = ["arm-none-eabi-ld", "--fatal-warnings", "--whole-archive", "libscopenav.a", *given]
    subprocess.run(link, cwd=tmp_path, check=True)

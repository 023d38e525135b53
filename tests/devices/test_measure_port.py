"""`measure --port`, against the firmware application and an emulated board."""

from support.built import run, run_json


def test_a_board_gives_the_desktops_figures_and_its_own_time(capsys, start_board, demo, tmp_path):
    arguments = "measure", demo, "--samples", 2, "--ram", "12K"
    _, (desktop,) = run_json(capsys, *arguments)
    with start_board("microbit", tmp_path / "flash", image=demo.read_bytes()) as emulator:
        status, (board,) = run_json(capsys, *arguments, "--port", emulator.url)
    assert (status, board["board"]) == (0, "microbit")
    assert all(query.pop("device_ms") > 0 for query in board["queries"])
    assert board["queries"] == desktop["queries"]
    assert board["sweep"][-1]["ram"] < 16384


def test_a_device_is_sampled_without_its_image(capsys, plug_in, demo, tmp_path):
    plug_in(demo)
    status, (result,) = run_json(capsys, "measure", "--port", "fake")
    assert (status, result["partition"]) == (0, None)
    assert result["statuses"]["ok"] >= 15 and len(result["bands"]) > 1
    assert "least_ram" in result["all"] and "stretch" not in result["all"]
    status, output, _ = run(capsys, "measure", "--port", "fake", "--html", tmp_path / "page.html")
    assert status == 0 and "On the device" in output and "Dijkstra" not in output
    assert "On the device" in (tmp_path / "page.html").read_text()


def test_pairs_beyond_a_devices_ram_are_counted(capsys, plug_in, demo):
    arguments = "measure", demo, "--samples", 20
    _, (desktop,) = run_json(capsys, *arguments)
    ram = desktop["all"]["least_ram"]["median"]
    too_large = sum(query["least_ram"] > ram for query in desktop["queries"])
    plug_in(demo, ram_bytes=ram)
    status, (result,) = run_json(capsys, *arguments, "--port", "fake", "--ram", ram)
    assert (status, result["recommended_ram"]) == (1, None)
    assert result["unfit"] == result["statuses"]["out_of_memory"] == too_large > 0
    assert "No budget up to" in run(capsys, *arguments, "--port", "fake")[1]


def test_a_device_with_another_map_or_none_is_refused(capsys, plug_in, demo, small_maps):
    for image, cause in (small_maps[0], "is not the map on fake"), (None, "has no map"):
        plug_in(image)
        status, _, errors = run(capsys, "measure", demo, "--port", "fake")
        assert status == 2 and cause in errors

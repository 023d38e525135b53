"""Stands in for mounting. The card is the folder card/."""

import scopenav


def mount(device, mount_point):
    def open_on_card(path, mode):
        assert path.startswith(mount_point + "/")
        return open("card" + path[len(mount_point) :], mode)  # noqa: PTH123

    scopenav.open = open_on_card  # this firmware cannot replace a built-in

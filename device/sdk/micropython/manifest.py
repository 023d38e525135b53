# ruff: noqa: F821
# Freezes the wrapper into the firmware, beside what the port freezes anyway.
include("$(PORT_DIR)/boards/manifest.py")
module("scopenav.py", base_path="lib")

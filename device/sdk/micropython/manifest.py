# ruff: noqa: F821
# Freezes the wrapper into the firmware, beside what the board freezes anyway, such as the
# networking of a Pico W. A board without a manifest of its own uses the port's.
try:
    include("$(BOARD_DIR)/manifest.py")
except Exception as error:
    # A manifest cannot ask where $(BOARD_DIR) is. Any other failure must be seen.
    cause = error.__context__ or error
    if not (isinstance(cause, FileNotFoundError) and str(cause.filename).endswith("manifest.py")):
        raise
    include("$(PORT_DIR)/boards/manifest.py")
module("scopenav.py", base_path="lib")

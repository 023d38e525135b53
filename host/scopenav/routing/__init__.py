"""Questions to the core and its answers, on the desktop or on a device."""

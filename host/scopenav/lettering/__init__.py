"""Names as a small screen shows them: shaped, ordered and drawn on the desktop.

    direction, scripts, fonts → shaping → pictures → tables, which setting calls in turn

Its libraries are slow to load, so other rooms import only typesetter, which puts that off.
"""

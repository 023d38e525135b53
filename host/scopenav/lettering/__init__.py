"""Names as a small screen shows them: shaped, ordered and drawn on the desktop.

    direction, scripts, fonts → shaping → pictures → tables, which typesetter calls in turn

Its libraries are slow to load, so import a module of it only where names are drawn.
"""

"""Stands in for the one call that the example makes."""


def sleep_ms(milliseconds):
    assert milliseconds >= 0

"""The result of `scopenav measure`, for a terminal and as a page."""

from .page import to_html
from .printout import to_text

__all__ = ["to_html", "to_text"]

"""The frame of an offline HTML page: one file, whose policy lets it load nothing."""

import base64
import hashlib
import html
from importlib import resources

from ..base.terminal import printable


def text(foreign: str) -> str:
    """Returns any string as HTML that stays text, in an element or a quoted attribute."""
    return html.escape(printable(foreign))


def asset(package: str, name: str) -> str:
    return resources.files(package).joinpath(name).read_text("utf-8")


def _permit(source: str) -> str:
    digest = base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()
    return f"'sha256-{digest}'" if source else "'none'"


def offline_page(
    title: str, body: str, style: str, script: str = "", *, runs_webassembly: bool = False
) -> bytes:
    """`body` is HTML. The browser accepts this style and this script, and no others."""
    style = asset(__package__, "page.css") + style
    scripts = _permit(script) + " 'wasm-unsafe-eval'" * runs_webassembly
    policy = (
        f"default-src 'none'; style-src {_permit(style)}; script-src {scripts}; "
        "base-uri 'none'; form-action 'none'"
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{text(title)}</title>
<style>{style}</style>
</head>
<body>
{body}
{f'<script type="module">{script}</script>' if script else ""}
</body>
</html>
""".encode()

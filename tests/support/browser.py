"""Headless Chromium, for the pages that scopenav writes."""

import contextlib

from support.needs import program

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextlib.contextmanager
def chromium():
    path = program("chromium", "chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        yield browser
        browser.close()


@contextlib.contextmanager
def visit(browser, path, width=1100, height=700, before="", **options):
    """Yields the page. It must load nothing but itself, and raise no error, dialog or warning.

    The script `before` runs ahead of the page's own.
    """
    url, events = path.resolve().as_uri(), []
    size = {"width": width, "height": height}
    with browser.new_context(viewport=size, offline=True, **options) as context:
        page = context.new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("console", lambda message: events.append(message.text))
        page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
        page.add_init_script(before)
        page.goto(url)
        yield page
    assert events == [url], events


def painted(page):
    """Waits until the map has caught up."""
    page.wait_for_selector("#map[aria-busy=false]")

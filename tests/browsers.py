"""A real Chromium, kept off the network."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.brokers import DEADLINE_S, program

_QUIET = [
    *("--disable-gpu", "--disable-quic", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


@contextmanager
def chromium():
    expect.set_options(timeout=DEADLINE_S * 1000)
    path = program("chromium", "chromium-browser", "google-chrome")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=_QUIET) as browser,
    ):
        yield browser


@contextmanager
def watched_page(browser, **options):
    """Fails if a script throws, or if the page asks for anything beyond loopback."""
    faults = []
    with browser.new_context(locale="en-GB", reduced_motion="reduce", **options) as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: "127.0.0.1" in asked.url or faults.append(asked.url))
        yield page
    assert faults == []


def press(scope, name):
    """The button of that name which is on show."""
    scope.get_by_role("button", name=name, exact=True).click()


def agree(page, name, password=None):
    """Answers the question that the node's page asks before a change."""
    dialog = page.get_by_role("dialog")
    if password:
        dialog.get_by_label("password").fill(password)
    press(dialog, name)

"""Browsers for the workbench and the studio: Debian's Chromium and Firefox, without a screen."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="module")
def chromium(playwright):
    """Start it with these flags."""
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium")
    return lambda *flags: playwright.chromium.launch(executable_path=program, args=["--disable-quic", *flags])


@pytest.fixture
def open_page():
    """Open a page that must end with no script error, no breach of its policy and no injected element."""
    pages = []

    def open_in(browser):
        pages.append(page := browser.new_page())
        page.set_default_timeout(120_000)
        page.faults, page.fetched = [], []
        page.on("pageerror", lambda error: page.faults.append(error))
        page.on("console", lambda note: "Content Security" in note.text and page.faults.append(note.text))
        page.on("request", lambda request: page.fetched.append(request.url))
        return page

    yield open_in
    for page in pages:
        assert not page.faults
        if not page.is_closed():
            assert page.title().startswith("wfst-tts") and page.locator("img").count() == 0
            page.close()


@pytest.fixture
def assert_usable():
    """Check that a page fits 400 pixels, and that a screen reader has a name for each of its controls."""

    def check(page):
        page.set_viewport_size({"width": 400, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 400
        nodes = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
        roles = {"button", "textbox", "combobox", "listbox", "spinbutton", "meter", "progressbar", "grid"}
        controls = [node for node in nodes if not node["ignored"] and node["role"]["value"] in roles]
        assert controls and all(node["name"]["value"].strip() for node in controls)

    return check

"""Browsers for the workbench and the studio: Debian's Chromium and Firefox, without a screen."""

import json
import os
import shutil
import socket
import subprocess
import time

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


class Firefox:
    """Driven by its own protocol, Marionette, since Playwright needs a build of its own."""

    def __init__(self, program, folder):
        self.downloads, profile = folder / "downloads", folder / "profile"
        profile.mkdir()
        self.downloads.mkdir()
        preferences = {
            "marionette.port": 0,
            "browser.download.folderList": 2,
            "browser.download.dir": str(self.downloads),
            "browser.download.alwaysOpenPanel": False,
            "media.navigator.streams.fake": True,  # a tone for a microphone
            "media.navigator.permission.disabled": True,
        }
        lines = (
            f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items()
        )
        (profile / "user.js").write_text("".join(lines))
        self._port = profile / "MarionetteActivePort"
        self.process = subprocess.Popen(
            [program, "--headless", "--marionette", "--no-remote", "--profile", profile],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PULSE_SERVER": f"unix:{folder}/sound"},
        )

    def connect(self):
        port = self.until(lambda: self._port.exists() and self._port.read_text())
        with socket.create_connection(("127.0.0.1", int(port)), timeout=300) as connection:
            self._file = connection.makefile("rwb")
        self._receive()
        self.send("NewSession", capabilities={})

    def _receive(self):
        length = b""
        while (digit := self._file.read(1)).isdigit():
            length += digit
        return json.loads(self._file.read(int(length)))

    def send(self, name, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{name}", parameters])
        self._file.write(f"{len(message)}:{message}".encode())
        self._file.flush()
        *_, error, result = self._receive()
        assert not error, error
        return result

    def type(self, text):
        keys = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        self.send("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": keys}])

    def until(self, condition):
        """Wait for a function's value, or a script's, in which `$` finds an element by its id."""
        script = f"const $ = (id) => document.getElementById(id); return {condition}"
        deadline = time.monotonic() + 90
        while not (value := condition() if callable(condition) else self._value(script)):
            assert time.monotonic() < deadline, condition
            time.sleep(0.2)
        return value

    def _value(self, script):
        return self.send("ExecuteScript", script=script, args=[])["value"]

    def download(self, name):
        path = self.downloads / name
        self.until(lambda: path.exists() and path.stat().st_size and not any(self.downloads.glob("*.part")))
        return path


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    """It neither plays nor records without a loudspeaker, so it gets a silent one of its own."""
    program, folder = shutil.which("firefox-esr") or shutil.which("firefox"), tmp_path_factory.mktemp("ff")
    if not program or not shutil.which("pulseaudio"):
        pytest.skip("needs firefox and pulseaudio")
    modules = "module-null-sink", f"module-native-protocol-unix auth-anonymous=1 socket={folder}/sound"
    sound = subprocess.Popen(
        ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", *(f"--load={m}" for m in modules)],
        stderr=subprocess.DEVNULL,
        env={"PATH": os.environ["PATH"], "HOME": str(folder), "PULSE_RUNTIME_PATH": str(folder / "run")},
    )
    browser = Firefox(program, folder)
    try:
        browser.until((folder / "sound").exists)
        browser.connect()
        yield browser
    finally:
        for process in browser.process, sound:
            process.kill()
            process.wait()

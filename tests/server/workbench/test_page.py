"""The workbench in headless Chromium."""

import re
import shlex
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import wfst_tts

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "</script><img src=x onerror=\"document.title='run'\"> <!-- $script & 5 < 6"
INK = """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
    .filter((value, at) => at % 4 === 3 && value > 128).length"""

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium")
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    page = browser.new_page()
    page.faults, page.fetched = [], []
    page.on("pageerror", lambda error: page.faults.append(error))
    page.on(
        "console", lambda message: "Content Security" in message.text and page.faults.append(message.text)
    )
    page.on("request", lambda request: page.fetched.append(request.url))
    yield page
    assert page.title() == "wfst-tts workbench" and page.locator("img").count() == 0 and not page.faults
    page.close()


def speak(page, server, text):
    page.goto(server.url)
    page.get_by_label("Text to speak").fill(text)
    page.get_by_role("button", name="Speak").click()


def column(page, number):
    return page.locator(f"tbody td:nth-child({number})").all_text_contents()


def test_typed_text_is_spoken_and_drawn(page, server, small_voice):
    text = "Gate 12 closes soon."
    speak(page, server, text)
    speech = small_voice.say(text)
    expect(page.locator(".words .span")).to_have_text([word.text for word in speech.words])
    expect(page.locator(".phones .span")).to_have_text([phone.text for phone in speech.phones])
    expect(page.locator(".reading")).to_contain_text("12 → twelve")
    expect(page.locator("audio")).to_have_js_property("readyState", 4)
    assert page.evaluate("audio.duration") == pytest.approx(speech.duration, abs=0.01)
    inked = [canvas.evaluate(INK) for canvas in page.locator("canvas").all()]
    assert len(inked) == 4 and min(inked) > 500
    assert len(column(page, 4)) == 2 * len(speech.phones) - 2 and all(map(str.isdecimal, column(page, 8)))
    assert all(url.startswith((server.url, "blob:")) for url in page.fetched)

    page.locator(".costs .span").nth(7).click()
    expect(page.locator("tbody tr").nth(7)).to_have_class(re.compile("chosen"))


def test_breaks_accents_and_tunes_are_shown(page, server):
    speak(page, server, "Well, is the **red** door open?")
    expect(page.locator(".breaks .span")).to_have_text(["comma", "sentence"])
    expect(page.locator(".tunes .span").last).to_contain_text("rise")
    expect(page.locator(".accents .span", has_text="emphatic")).to_have_count(1)


def test_what_is_excluded_there_is_what_its_command_excludes(
    page, server, small_path, command, tmp_path, monkeypatch
):
    text = "The lamp stood by the window."
    speak(page, server, text)
    for row, button, number in ((8, "unit", 4), (20, "recording", 8)):
        expect(page.locator("tbody tr").nth(row)).to_be_visible()
        barred = column(page, number)[row]
        page.locator("tbody tr").nth(row).get_by_role("button", name=button).click()
        expect(page.locator(f"tbody td:nth-child({number})").get_by_text(barred, exact=True)).to_have_count(0)

    monkeypatch.chdir(tmp_path)
    shutil.copy(small_path, tmp_path)
    assert command(*shlex.split(page.locator("#command").text_content())[1:])[0] == 0
    cost = wfst_tts.Voice.load(small_path.name).say(text).cost
    expect(page.locator(".sentence > small")).to_contain_text(f"cost {cost:.2f}")


def test_typed_markup_stays_text_in_results_and_errors(page, server):
    speak(page, server, MARKUP)
    expect(page.locator(".words")).to_contain_text(["script"])
    page.get_by_label("Input").select_option("phones")
    page.get_by_label("Text to speak").fill("<img/src=x>")
    page.get_by_label("Text to speak").press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("<img/src=x>")


def test_a_report_is_the_same_view_in_one_file(page, command, small_path, tmp_path):
    assert command("explain", MARKUP, "--voice", small_path, "-o", tmp_path / "report.html")[0] == 0
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#said")).to_have_text(MARKUP)
    expect(page.locator("audio")).to_have_js_property("readyState", 4)
    page.get_by_role("button", name="unit").nth(3).click()
    expect(page.locator("#command")).to_have_text(
        f"wfst-tts voice exclude small.voice --unit {column(page, 4)[3]}"
    )
    assert [url for url in page.fetched if not url.startswith("blob:")] == [page.url]

"""The workbench in headless Chromium."""

import re
import shlex
import shutil

import pytest
from playwright.sync_api import expect

import wfst_tts

CHOSEN = "tr[aria-selected]"
CLIPPED = """[...document.querySelectorAll(".span span")].filter((label) =>
    label.checkVisibility({ visibilityProperty: true })
    && label.offsetWidth > label.parentElement.offsetWidth)"""
MARKUP = "</script><img src=x onerror=\"document.title='run'\"> <!-- $script & 5 < 6"
INK = """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
    .filter((value, at) => at % 4 === 3 && value > 128).length"""

LONG = "The lamp stood by the window. It was lit at dusk. Nobody came that night."


@pytest.fixture(scope="module")
def browser(chromium):
    return chromium()


@pytest.fixture
def page(browser, open_page):
    return open_page(browser)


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
    expect(page.locator("tbody tr").nth(7)).to_have_attribute("aria-selected", "true")


def test_breaks_accents_and_tunes_are_shown(page, server):
    speak(page, server, "Well, is the **red** door open?")
    expect(page.locator(".breaks .span")).to_have_text(["comma", "sentence"])
    expect(page.locator(".tunes .span").last).to_contain_text("rise")
    expect(page.locator(".accents .span", has_text="emphatic")).to_have_count(1)


def test_rate_pitch_and_method_give_what_say_does_and_it_can_be_saved(page, server, small_voice):
    speak(page, server, "Hello 你好 world")
    expect(page.locator("#warnings")).to_contain_text("cannot read '你好'")
    page.get_by_label("Text to speak").fill("Mind the gap.")
    page.get_by_label("Rate", exact=True).fill("1.5")
    page.get_by_label("Pitch", exact=True).fill("0.8")
    page.get_by_label("Method").select_option("hmm")
    page.get_by_role("button", name="Speak").click()
    expect(page.locator(".words .span")).to_have_text(["mind", "the", "gap"])
    expect(page.locator("#warnings")).to_be_empty()
    with page.expect_download() as saved:
        page.keyboard.press("s")
    speech = small_voice.say("Mind the gap.", rate=1.5, pitch=0.8, method="hmm")
    assert saved.value.suggested_filename == "mind-the-gap.wav"
    assert saved.value.path().read_bytes()[44:] == speech.samples.tobytes()


def test_a_long_text_is_followed_and_can_be_explored_by_keyboard(page, server, assert_usable):
    speak(page, server, LONG)
    expect(page.locator("#sentences option")).to_have_count(3)
    expect(page.locator(".words .span").first).to_have_text("nobody")  # as playback gets there
    stops = 0
    while page.evaluate("document.activeElement.id") != "exclude-recording":
        page.keyboard.press("Tab")
        assert (stops := stops + 1) < 20

    costs = [float(text.split()[0]) for text in page.locator("#joins option").all_text_contents()]
    page.get_by_label("Costliest joins").press("ArrowDown")
    splicing, concatenation = map(float, page.locator(f"{CHOSEN} td").all_text_contents()[5:7])
    assert costs == sorted(costs, reverse=True) and costs[0] == pytest.approx(
        splicing + concatenation, abs=0.02
    )
    page.get_by_label("Sentences").press("Home")
    page.locator(CHOSEN).press("End")
    page.keyboard.press("ArrowDown")
    expect(page.locator(".words .span").first).to_have_text("it")
    expect(page.locator("tbody tr").first).to_be_focused()

    assert_usable(page)
    assert page.evaluate(CLIPPED) == []


def test_what_is_excluded_there_is_what_its_command_excludes(
    page, server, small_path, command, tmp_path, monkeypatch
):
    speak(page, server, LONG)
    page.get_by_label("Sentences").select_option(index=1)
    page.get_by_label("Text to speak").fill("Something else.")
    for row, key, number in ((8, "x", 4), (20, "r", 8)):
        page.locator("tbody tr").nth(row).click()
        barred = column(page, number)[row]
        page.keyboard.press(key)
        expect(page.locator(f"tbody td:nth-child({number})").get_by_text(barred, exact=True)).to_have_count(0)
        expect(page.locator("tbody tr").nth(row)).to_be_focused()
        assert page.evaluate("audio.currentTime") > 1  # from that place, and not from the start

    page.reload()
    expect(page.locator("#excluded button")).to_have_count(2)
    expect(page.get_by_label("Text to speak")).to_have_value("Something else.")
    monkeypatch.chdir(tmp_path)
    shutil.copy(small_path, tmp_path)
    assert command(*shlex.split(page.locator("#command").text_content())[1:])[0] == 0
    cost = list(wfst_tts.Voice.load(small_path.name).stream(LONG))[1].cost
    expect(page.locator("#summary")).to_contain_text(f"cost {cost:.2f}")


def test_a_failed_request_excludes_nothing_and_its_error_is_in_view(page, server):
    speak(page, server, "Go on.")
    page.locator("tbody tr").nth(3).click()
    page.route("**/explain", lambda route: route.abort())
    page.get_by_role("button", name="Exclude unit").click()
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    expect(page.get_by_role("alert")).to_be_in_viewport()
    expect(page.locator("#exclusions")).to_be_hidden()


def test_each_voice_keeps_its_exclusions_and_a_late_answer_is_not_shown(page, serve, small_path, voice):
    speak(page, serve("--voice", small_path, "--voice", "bundled"), "Go on.")
    page.locator("tbody tr").nth(3).click()
    page.keyboard.press("x")
    expect(page.locator("#excluded button")).to_have_count(1)
    held = []
    page.route("**/explain", lambda route: held.append(route), times=1)
    with page.expect_request("**/explain"):
        page.get_by_role("button", name="Speak").click()
    page.get_by_label("Voice").select_option("bundled")
    expect(page.locator("#status")).to_contain_text("Spoken by bundled")
    with page.expect_request_finished():
        held[0].continue_()
    expect(page.locator("#exclusions")).to_be_hidden()
    assert column(page, 4) == [str(unit.unit) for unit in voice.say("Go on.").units]
    page.get_by_label("Voice").select_option("small")
    expect(page.locator("#status")).to_contain_text(re.compile("Spoken by small.*1 exclusion"))


def test_typed_markup_stays_text_in_results_and_errors(page, server):
    speak(page, server, MARKUP)
    expect(page.locator(".words")).to_contain_text(["script"])
    page.get_by_label("Input").select_option("phones")
    page.get_by_label("Text to speak").fill("<img/src=x>")
    page.get_by_label("Text to speak").press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("<img/src=x>")


def test_a_report_is_the_same_view_in_one_file(page, command, small_path, small_voice, tmp_path):
    flags = "--rate", 2, "--method", "psola"
    assert command("explain", MARKUP, *flags, "--voice", small_path, "-o", tmp_path / "report.html")[0] == 0
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#said")).to_have_text(MARKUP)
    expect(page.locator("audio")).to_have_js_property("readyState", 4)
    duration = small_voice.say(MARKUP, rate=2, method="psola").duration
    assert page.evaluate("audio.duration") == pytest.approx(duration, abs=0.01)
    page.locator("tbody tr").nth(3).click()
    page.get_by_role("button", name="Exclude unit").click()
    expect(page.locator("#command")).to_have_text(
        f"wfst-tts voice exclude small.voice --unit {column(page, 4)[3]}"
    )
    assert [url for url in page.fetched if not url.startswith("blob:")] == [page.url]


def test_firefox_plays_and_saves(firefox, server, small_voice):
    firefox.send("Navigate", url=server.url)
    firefox.type("Mind the gap.\ue004 ")  # Tab, to Speak
    firefox.until("$('audio').ended && $('units').rows.length")
    firefox.type("s")
    assert (
        firefox.download("mind-the-gap.wav").read_bytes()[44:]
        == small_voice.say("Mind the gap.").samples.tobytes()
    )

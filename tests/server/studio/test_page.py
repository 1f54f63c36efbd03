"""The studio in Chromium, with a file for its microphone, and in Firefox."""

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

import wfst_tts
from wfst_tts.audio.files import read_audio

RATE = 24_000
OTHER = "Seven shy zebras chase <b>fish</b> with huge spoons."


def hear_the_sentence(page):
    """The microphone says it again and again, with silence between."""
    for condition in "> -25", "< -55":
        page.wait_for_function(f"() => +byId('meter').ariaValueNow {condition}", polling=50)


def loudness(samples, rate):
    """Of the speech alone, however much silence surrounds it."""
    return 10 * np.log10((samples.astype(float) ** 2).sum() / rate)


@pytest.fixture
def page(chromium, open_page, readings, tmp_path):
    samples = np.concatenate(
        [np.random.default_rng(1).normal(0, 1e-4, 5 * RATE), next(iter(readings.values()))]
    )
    soundfile.write(tmp_path / "microphone.wav", samples, RATE)
    flags = "--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream"
    return open_page(chromium(*flags, f"--use-file-for-fake-audio-capture={tmp_path / 'microphone.wav'}"))


def test_from_the_first_prompt_to_a_saved_voice_by_keyboard(page, studio, readings, assert_usable, tmp_path):
    first, *others = readings
    (tmp_path / "script.txt").write_text("\n".join([first, OTHER, *others]))
    server = studio(tmp_path / "corpus", "--script", tmp_path / "script.txt")
    press, prompt, verdict = page.keyboard.press, page.locator("#prompt"), page.locator("#verdict")
    page.goto(server.url)
    expect(page.get_by_role("button", name="Start the check")).to_be_focused()
    press("Space")
    expect(page.locator("#sample")).to_have_text(first)
    hear_the_sentence(page)
    press("Space")
    expect(page.get_by_role("button", name="Go on to record")).to_be_focused()
    assert_usable(page)
    press("Space")

    expect(prompt).to_have_text(first)
    press("h")
    press("Space")  # and with free hands, the take ends by itself
    expect(verdict).to_contain_text("Kept")
    press("h")
    press("Escape")
    expect(prompt).to_have_text(OTHER)
    take = read_audio(server.folder / "wavs" / "0001.wav")
    assert loudness(*take) == pytest.approx(loudness(readings[first], RATE), abs=1)  # no gain control
    press("p")
    page.wait_for_function("() => byId('audio').currentTime > 0")

    # The server dies under a take, and then the tab is closed.
    server.kill()
    press("Space")
    hear_the_sentence(page)
    press("Space")
    expect(page.get_by_role("alert")).to_contain_text("This take is safe")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("about:blank")
    server = studio(server.folder, port=server.port)
    page.goto(server.url)
    expect(page.get_by_role("button", name="Start the check")).to_be_focused()
    press("s")
    expect(prompt).to_have_text(OTHER)
    expect(verdict).to_contain_text("saved, but is not in your voice")  # since another sentence was read
    assert_usable(page)
    press("s")
    expect(prompt).to_have_text(others[0])
    press("n")
    page.keyboard.type("Pass the salt, Bo.\n")
    expect(prompt).to_have_text("Pass the salt, Bo.")
    press("b")
    expect(prompt).to_have_text(OTHER)
    for key in "g", "ArrowUp", "Enter":
        press(key)
    expect(verdict).to_contain_text("This sentence is in your voice")

    for text in others:
        server.take(text, readings[text])
    press("v")
    expect(page.locator("#built")).to_contain_text("Built from", timeout=900_000)
    press("t")
    page.keyboard.type("Hello 你好 there.\n")
    expect(page.locator("#warnings")).to_contain_text("你好")
    page.wait_for_function("() => byId('speech').currentTime > 0")
    page.get_by_label("Name").fill("ada")
    press("Enter")
    expect(page.locator("#usage")).to_contain_text("--voice ada")
    press("Enter")
    expect(page.locator("#saved")).to_contain_text("Save again to replace it")
    assert_usable(page)
    units = wfst_tts.Voice.load(server.voices / "ada.voice").say(first).units
    assert {unit.recording for unit in units} == {"0001"}


def test_firefox_records_plays_and_saves(firefox, studio, small_path, small_voice, tmp_path):
    (tmp_path / "corpus" / ".studio").mkdir(parents=True)
    (tmp_path / "corpus" / ".studio" / "draft.voice").write_bytes(small_path.read_bytes())
    (tmp_path / "script.txt").write_text("Good morning.")
    server = studio(tmp_path / "corpus", "--script", tmp_path / "script.txt")
    firefox.send("Navigate", url=server.url)
    firefox.until("!$('room').hidden && !$('trial').hidden")
    firefox.type("s")
    firefox.until("!$('booth').hidden && +$('meter').ariaValueNow > -40")
    firefox.type(" ")
    firefox.until("$('record-action').textContent == 'Stop'")
    firefox.type(" ")
    firefox.until("!$('keep').hidden")  # its microphone gives a tone
    firefox.type("p")
    firefox.until("$('audio').ended")
    firefox.type("tGood night.\ue007")  # Enter
    firefox.until("$('speech').ended")
    firefox.type("\ue004" * 3 + " ")  # Tab, to Save the speech
    assert (
        firefox.download("good-night.wav").read_bytes()[44:]
        == small_voice.say("Good night.").samples.tobytes()
    )

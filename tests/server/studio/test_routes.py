import time

import numpy as np

from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.layouts import read_corpus


def test_takes_are_private_and_outlast_a_bad_retake_and_a_kill(studio, readings, tmp_path):
    texts, script = list(readings), tmp_path / "script.txt"
    script.write_text("\n".join([*texts, "The end."]))
    first = studio(tmp_path / "corpus", "--script", script)
    assert all(first.take(text, readings[text])["kept"] for text in texts[:4])
    clipped = first.take(texts[0], (10 * readings[texts[0]]).clip(-1, 1))
    assert clipped["kept"] and clipped["faults"]
    assert (
        first.ask("skip", {"text": texts[4]})[0] == first.ask("phrase", {"text": "Love you, Bo."})[0] == 200
    )

    for headers in (
        {"Origin": "http://chat.example"},
        {"Origin": f"http://localhost:{first.port + 1}"},
        {"Host": f"rebound.example:{first.port}"},
        {"Sec-Fetch-Site": "cross-site"},  # as for an <audio> element, which sends no Origin
        {"Sec-Fetch-Site": "same-site"},
    ):
        asked = [(path, None) for path in ("", "state", "take")] + [("take", b"\0" * 400), ("build", {})]
        assert {first.ask(*each, headers, text=texts[0], rate=8000)[0] for each in asked} == {403}
    assert first.ask("take", b"\xff" * 400, text=texts[0], rate=8000)[0] == 400
    assert first.ask("take", b"\0" * 400, text=texts[0], rate=8000, folder="another")[0] == 409
    assert first.ask("save", {"name": "../up"})[0] == first.ask("say", {"text": "Not built."})[0] == 400
    first.kill()

    for recording in read_corpus(first.folder).recordings:
        assert np.array_equal(read_audio(recording.audio)[0], readings[recording.text])
    later = studio(first.folder)
    state = later.ask("state")[1]
    order = [*texts[:4], "Love you, Bo.", *texts[5:], "The end.", texts[4]]
    assert [prompt["text"] for prompt in state["prompts"]] == order and state["prompts"][0] == clipped
    assert 0.1 < state["minutes"] < 1 and 0.3 < state["coverage"] < 0.9 and not state["change"]

    for text in texts[5:]:
        if not later.take(text, np.diff(readings[text]) / 2)["kept"]:  # a thin and distant microphone
            later.ask("keep", {"text": text})
    deadline = time.monotonic() + 120
    while not later.ask("state")[1]["change"]:
        assert time.monotonic() < deadline

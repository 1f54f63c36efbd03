"""The events that the speaking thread sends when there is nothing to synthesise."""

import io
from types import SimpleNamespace

from wfst_tts.speechd import speaker
from wfst_tts.speechd.messages import Message
from wfst_tts.speechd.protocol import ModuleChannel


def test_after_a_message_that_fails_the_next_is_played(tmp_path, monkeypatch):
    def chosen(*name_and_language):
        if name_and_language:
            raise MemoryError

    (tmp_path / "bell").touch()
    monkeypatch.setattr(speaker, "ICON_FOLDER", tmp_path)
    monkeypatch.setattr(speaker.gc, "freeze", lambda: None)
    thread = speaker.Speaker(
        ModuleChannel(io.BytesIO(), sent := io.BytesIO()), SimpleNamespace(chosen=chosen)
    )
    thread.say(Message.of("SPEAK", "Hello", {}))
    thread.say(Message.of("SOUND_ICON", "bell", {}))
    thread.finish()
    failed, played, _ = sent.getvalue().split(b"702 END\n")
    assert failed.startswith(b"701 BEGIN\n705-")
    assert played.decode() == f"701 BEGIN\n706-{tmp_path}/bell\n706 ICON\n"

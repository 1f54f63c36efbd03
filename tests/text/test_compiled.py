import zlib

import pytest

from wfst_tts.text import compiled
from wfst_tts.text.compiled import Compiled


def test_a_shipped_entry_is_used_only_while_it_is_sound_and_its_sources_are_the_same(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "wheel"))
    Compiled([], ["source"], lambda: {"rule": b"shipped"})
    [made] = tmp_path.glob("wheel/rules-*/machines")
    (shipped := tmp_path / made.parent.name).write_bytes(zlib.compress(made.read_bytes()))
    monkeypatch.setattr(compiled, "SHIPPED", tmp_path)
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "user"))
    assert Compiled([], ["source"], pytest.fail).data("rule") == b"shipped"
    assert Compiled([], ["edited"], lambda: {"rule": b"edited"}).data("rule") == b"edited"

    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "another"))
    shipped.write_bytes(shipped.read_bytes()[:-1])
    assert Compiled([], ["source"], lambda: {"rule": b"again"}).data("rule") == b"again"
    assert Compiled([], ["source"], pytest.fail).data("rule") == b"again"

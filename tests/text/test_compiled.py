import pytest

from wfst_tts.text import compiled


def test_a_shipped_entry_is_used_only_while_it_is_sound_and_its_sources_are_the_same(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "wheel"))
    compiled.Compiled("rules", ["source"], lambda: {"rule": b"shipped"}).data("rule")
    monkeypatch.setattr(compiled, "SHIPPED", tmp_path / "wheel" / "compiled")
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "user"))
    assert compiled.Compiled("rules", ["source"], pytest.fail).data("rule") == b"shipped"
    assert compiled.Compiled("rules", ["edited"], lambda: {"rule": b"edited"}).data("rule") == b"edited"

    [entry] = compiled.SHIPPED.iterdir()
    entry.write_bytes(entry.read_bytes()[:-1] + b"?")
    assert compiled.Compiled("rules", ["source"], lambda: {"rule": b"again"}).data("rule") == b"again"
    assert compiled.Compiled("rules", ["source"], pytest.fail).data("rule") == b"again"

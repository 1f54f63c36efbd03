from wfst_tts.runtime.cache import outlook


def test_only_a_writable_cache_promises_quicker_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path))
    assert outlook("compiled") == f"Later runs will find the result in {tmp_path}."
    assert not list((tmp_path / "compiled").iterdir())
    (tmp_path / "voices").touch()
    assert outlook("voices").startswith("Every run will do this until WFST_TTS_CACHE")

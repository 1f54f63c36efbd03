"""Voices whose checksums are right and whose contents are not."""

import io
import json
import struct
import tracemalloc
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wfst_tts
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.rewriting import rewrite

TINY = Path(__file__).parents[1] / "formats" / "plain-1.voice"


def members(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def in_the_present_format():
    with TemporaryDirectory() as cache, pytest.MonkeyPatch.context() as patch:
        patch.setenv("WFST_TTS_CACHE", cache)
        rewrite(file := io.BytesIO(), voice := open_voice(TINY), voice.tables)
    return file


OLD_MEMBERS, MEMBERS = members(TINY), members(in_the_present_format())
ARRAYS = [name for name in MEMBERS if name.endswith(".npy")]


def crafted(path, changes, compression=zipfile.ZIP_STORED, base=MEMBERS):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (base | changes).items():
            archive.writestr(name, data, compression if name in changes else zipfile.ZIP_STORED)
    return path


def changed(name, change, base=MEMBERS):
    np.save(file := io.BytesIO(), change(np.load(io.BytesIO(base[name]))))
    return {name: file.getvalue()}


def speak_or_refuse(path, tunes=False):
    with suppress(wfst_tts.Error), warnings.catch_warnings(action="ignore"):
        voice = wfst_tts.Voice.load(path)
        assert voice.say("DH AH0 # S IY1", phones=True).duration < 1000
        if tunes:
            assert voice.say("The sea?").duration < 1000


@pytest.mark.parametrize("name", ARRAYS)
def test_an_array_of_another_length_is_refused_or_harmless(tmp_path, name):
    for change in (lambda a: a[:-1], lambda a: a[:0], lambda a: a[None], lambda a: a[..., :1], np.sum):
        speak_or_refuse(crafted(tmp_path / "v", changed(name, change)))


@pytest.mark.parametrize("name", ARRAYS)
def test_absurd_values_are_refused_or_harmless(tmp_path, name):
    kind = np.load(io.BytesIO(MEMBERS[name])).dtype
    for value in [0, -1, 10**4, 2**62] if kind.kind in "iub" else [0, -1, 9e4, 1e30, np.nan, np.inf]:
        wide = {"f": np.float64, "b": bool}.get(kind.kind, np.int64)
        changes = changed(name, lambda a: np.full(a.shape, value, wide))  # noqa: B023
        speak_or_refuse(
            crafted(tmp_path / "v", changes), tunes=name.startswith(("scale", "predictor", "pause"))
        )


@pytest.mark.parametrize("name", ["network.codes", "network.silence", "network.splicing", "units.kind"])
def test_a_wrong_array_of_format_1_is_refused_or_harmless(tmp_path, name):
    for change in (lambda a: a[:0], lambda a: a[None], lambda a: -1 - a.astype(int)):
        changes = changed(f"{name}.npy", change, OLD_MEMBERS)
        speak_or_refuse(crafted(tmp_path / "v", changes, base=OLD_MEMBERS))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.sampled_from(["units.fst", "voice.json", *ARRAYS]),
    st.integers(0, 200) | st.integers(0),
    st.binary(min_size=1, max_size=4),
)
def test_any_changed_bytes_are_refused_or_harmless(tmp_path_factory, name, at, new):
    data = bytearray(MEMBERS[name])
    data[at % len(data) : at % len(data) + len(new)] = new
    speak_or_refuse(crafted(tmp_path_factory.getbasetemp() / "changed.voice", {name: bytes(data)}))


def huge_header():
    np.lib.format.write_array_header_1_0(
        file := io.BytesIO(), {"descr": "<u2", "fortran_order": False, "shape": (10**13,)}
    )
    return file.getvalue()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"../outside": b""}, "leads outside"),
        ({"/outside": b""}, "leads outside"),
        ({"units.kind.npy": huge_header()}, "not the array that its header describes"),
        (changed("units.kind.npy", lambda a: a.astype(object)), "not the array that its header describes"),
        (changed("units.start.npy", lambda a: a + 10**9), "units.start has values out of range"),
        (changed("models.forest.children.npy", np.zeros_like), "the order of the nodes of models"),
        ({"voice.json": json.dumps(json.loads(MEMBERS["voice.json"]) | {"format": "1"})}, "states no format"),
        ({"voice.json": "[" * 100_000}, "damaged"),
    ],
    ids=range(8),
)
def test_the_message_names_what_is_wrong(tmp_path, changes, message):
    with pytest.raises(wfst_tts.VoiceError, match=message):
        wfst_tts.Voice.load(crafted(tmp_path / "v", changes))


@pytest.mark.parametrize("honest", [True, False])
def test_a_member_that_expands_enormously_is_not_expanded(tmp_path, honest):
    size = 200_000_000
    path = crafted(tmp_path / "v", {"voice.json": bytes(size)}, zipfile.ZIP_DEFLATED)
    if not honest:
        path.write_bytes(path.read_bytes().replace(struct.pack("<I", size), struct.pack("<I", 1000)))
    tracemalloc.start()
    with pytest.raises(wfst_tts.VoiceError, match="absurd sizes" if honest else "CRC"):
        wfst_tts.Voice.load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size / 4

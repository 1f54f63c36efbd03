"""The user's folder of voices, each of which is known by its file's name."""

import os
from pathlib import Path

from wfst_tts.errors import VoiceError, reraising
from wfst_tts.runtime.folders import data_folder

BUNDLED = "bundled"
EXTENSION = ".voice"


def voice_folder() -> Path:
    """$WFST_TTS_VOICES, else wfst-tts/voices under the user's data folder. It may not exist."""
    if chosen := os.environ.get("WFST_TTS_VOICES"):
        return Path(os.path.expanduser(chosen))  # noqa: PTH111 (Path's raises for a user with no home)
    return data_folder() / "voices"


def named_voices() -> dict[str, Path | None]:
    """Each voice's file, by its name. The bundled voice comes first, and has None."""
    with reraising(OSError, VoiceError, f"cannot read the folder of voices, {voice_folder()}"):
        files = sorted(path for path in voice_folder().glob(f"[!.]*{EXTENSION}") if path.is_file())
    return {BUNDLED: None, **{path.stem: path for path in files}}


def find_voice(place: Path | None) -> Path | None:
    """The file at `place`, or failing that the voice of this name. None is the bundled voice."""
    if place is None or len(place.parts) != 1 or (os.path.lexists(place) and not os.path.isdir(place)):  # noqa: PTH112
        return place
    voices = named_voices()
    for name in place.name, place.name.removesuffix(EXTENSION):
        if name in voices:
            return voices[name]
    if place.is_dir():
        return place
    raise VoiceError(
        f"{place}: no such voice, here or in {voice_folder()}; "
        f"choose from {', '.join(voices)}, or make one with `wfst-tts voice build`"
    )

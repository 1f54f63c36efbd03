"""Playing speech as it comes, through whichever audio player is installed."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from itertools import chain, islice
from pathlib import Path
from typing import IO, BinaryIO, cast

from wfst_tts.audio.output import write_audio
from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples

# Each with the arguments that make it play WAV from standard input; None where it needs a file.
PLAYERS: dict[str, list[str] | None] = {
    "paplay": [],
    "aplay": ["-q", "-"],
    "play": ["-q", "-t", "wav", "-"],
    "ffplay": ["-nodisp", "-autoexit", "-loglevel", "error", "-probesize", "32", "-f", "wav", "-i", "-"],
    "mpv": ["--no-video", "--msg-level=all=error", "-"],
    "pw-play": None,
    "afplay": None,
}
# Windows's player is a module of Python's own. In a process of its own it can be stopped at once.
_WINSOUND = "winsound"
_PLAY_SOUND = "import sys, winsound as w; w.PlaySound(sys.argv[1], w.SND_FILENAME | w.SND_NODEFAULT)"
REMEDY = "write a file with -o out.wav, or pipe the speech with -o -"
_STARTING_SECONDS = 3  # a player that fails sooner has found no device
_SILENT_SECONDS, _SILENT_LEVEL = 0.02, 300  # at the end of a chunk that ends a sentence


def players() -> list[str]:
    """Those that are installed, the likeliest to work first."""
    return [name for name in PLAYERS if shutil.which(name)] + [_WINSOUND] * bool(find_spec(_WINSOUND))


def play(speech: Callable[[], Iterable[Samples]], rate: int, live: bool = False) -> int:
    """Play `speech()`, which is asked for again if a player cannot start. Returns the number of samples.

    If it is `live`, a player that needs a file is given one for each sentence, not to wait for the end.
    """
    failures = []
    for name in players():
        with tempfile.TemporaryFile() as complaints:
            chunks = iter(speech())
            chunks = chain(
                list(islice(chunks, 1)), chunks
            )  # the time that the text takes is not the player's
            start, status, count = time.monotonic(), 0, 0
            for part in _sentences(chunks, rate) if live and PLAYERS.get(name) is None else [chunks]:
                status, played = _run(name, part, rate, complaints)
                count += played
                if status:
                    break
            if status == 0:
                return count
            complaints.seek(0)
            said = complaints.read().decode(errors="replace").strip().rpartition("\n")[2]
        failures.append(f"{name}: {said.removeprefix(f'{name}: ') or f'exit status {status}'}")
        if time.monotonic() - start > _STARTING_SECONDS:
            break
    raise OutputError(f"cannot play the speech ({'; '.join(failures)}); {REMEDY}")


def _sentences(chunks: Iterable[Samples], rate: int) -> Iterator[list[Samples]]:
    """The chunks in groups that end in silence, where the gap between two files is not heard."""
    group: list[Samples] = []
    for chunk in chunks:
        group.append(chunk)
        if (abs(chunk[-round(_SILENT_SECONDS * rate) :].astype(int)) < _SILENT_LEVEL).all():
            yield group
            group = []
    if group:
        yield group


def _run(name: str, chunks: Iterable[Samples], rate: int, complaints: IO[bytes]) -> tuple[int, int]:
    """The player's exit status, and the samples that it was given."""
    count, arguments = 0, PLAYERS.get(name)
    with tempfile.TemporaryDirectory() as folder:
        if arguments is None:
            count = write_audio(chunks, rate, file := Path(folder, "speech.wav"))
        program = [sys.executable, "-c", _PLAY_SOUND] if name == _WINSOUND else [name]
        command = [*program, *([str(file)] if arguments is None else arguments)]
        player = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=complaints, stderr=complaints)
        try:
            with suppress(BrokenPipeError), cast(BinaryIO, player.stdin) as pipe:
                if arguments is not None:
                    count = write_audio(chunks, rate, pipe)
            return player.wait(), count
        finally:
            player.kill()
            player.wait()

"""The voice so far. It is built by another process, which runs this module, so that recording can go on."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from wfst_tts.api import Voice
from wfst_tts.errors import Error, OptionError
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.server.pages.speech import check_length, collected_warnings, embedded_wav
from wfst_tts.server.requests import Refusal
from wfst_tts.voice.names import BUNDLED, EXTENSION, voice_folder

Json = dict[str, Any]

_USUAL_STAGES = 10  # of a build, until one has been counted


class Draft:
    """`language` holds the pack, lexicons and grammars, as `build_voice` and `Voice.load` take them."""

    def __init__(self, corpus: Path, path: Path, language: Json) -> None:
        self._corpus, self._path, self._language = corpus, path, language
        self._process: subprocess.Popen[str] | None = None
        self._voice: Voice | None = None
        self._stages: list[str] = []
        self._expected = _USUAL_STAGES
        self._outcome: Json = {}

    def state(self) -> Json:
        """After a build it also has an `error`, or a `summary` and what was `left_out`."""
        return self._outcome | {
            "exists": self._path.exists(),
            "building": self._process is not None,
            "stage": self._stages[-1] if self._stages else "Reading the takes",
            "progress": len(self._stages) / (max(self._expected, len(self._stages)) + 1),
        }

    def build(self) -> None:
        if self._process:
            return
        order = json.dumps({"corpus": str(self._corpus), "output": str(self._path), **self._language})
        self._stages, self._outcome = [], {}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, order],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        threading.Thread(target=self._follow, args=[self._process], daemon=True).start()

    def _follow(self, process: subprocess.Popen[str]) -> None:
        outcome, last = None, ""
        with process:
            for last in map(str.strip, process.stdout or ()):
                if last.startswith("{"):
                    outcome = json.loads(last)
                    break
                if re.fullmatch(r"[A-Z][\w ]{,40}", last):  # a stage's title, and no warning
                    self._stages.append(last)
        self._outcome = outcome or {"error": f"the build ended with status {process.returncode}: {last}"}
        if "summary" in self._outcome:
            self._voice, self._expected = None, len(self._stages)
        self._process = None

    def stop(self) -> None:
        if process := self._process:
            process.terminate()

    def say(self, text: str) -> Json:
        check_length(text)
        not_carried: Json = {name: value for name, value in self._language.items() if name != "pack"}
        with collected_warnings() as warnings:
            self._voice = voice = self._voice or Voice.load(self._built(), **not_carried)
            speech = voice.say(text)
        if not speech.words:
            raise OptionError("the text has no words")
        return {"wav": embedded_wav(speech), "warnings": warnings}

    def save(self, name: str, replace: bool) -> Path:
        """Copy it to where every command looks for voices by name."""
        if not re.fullmatch(r"\w[\w-]{,39}", name) or name.lower() in (BUNDLED, "default"):
            raise OptionError(
                f"give a name of up to 40 letters, digits and hyphens, but not {BUNDLED} or default"
            )
        place = voice_folder() / f"{name}{EXTENSION}"
        if place.exists() and not replace:
            raise Refusal(409, f"there is a voice called {name} already")
        make_folder(place.parent)
        with self._built().open("rb") as source, replacing(place) as file:
            shutil.copyfileobj(source, file)
        return place

    def _built(self) -> Path:
        if not self._path.exists():
            raise OptionError("build the voice first")
        return self._path


def _build(order: Json) -> Json:
    from wfst_tts.build.pipeline import build_voice

    if sys.platform != "win32":
        os.nice(10)  # the microphone and the checks come first
    try:
        report = build_voice(**order, progress=True)
    except Error as error:
        return {"error": str(error)}
    return {
        "summary": f"Built from {report.recordings:,} of your sentences",
        "left_out": {problem.name: problem.reason for problem in report.recordings_left_out},
        "missing_phones": report.missing_phones,
    }


if __name__ == "__main__":
    print(json.dumps(_build(json.loads(sys.argv[1]))), flush=True)

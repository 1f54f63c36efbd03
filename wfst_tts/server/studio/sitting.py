"""One sitting: the prompts, each take's check, and the progress. One thread at a time may use it."""

from collections.abc import Iterator
from typing import Any

from wfst_tts.audio.files import read_audio
from wfst_tts.build.checking.room import check_room, sitting_change
from wfst_tts.build.checking.takes import TakeChecker
from wfst_tts.errors import CorpusError, OptionError
from wfst_tts.runtime.arrays import Floats
from wfst_tts.server.studio.folder import StudioFolder
from wfst_tts.server.studio.script import RecordingScript
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.reader import Text

Json = dict[str, Any]

LONGEST_PHRASE = 300  # characters
_LEARNT = 60  # of the earlier takes, from which the checks learn the speaker
_COMPARED = 20  # earlier takes, with which this sitting's are compared
_RECENT = 5  # of this sitting's takes
_COMPARED_AT = (3, 5)  # takes, and again at each multiple of the last


class Sitting:
    def __init__(self, folder: StudioFolder, script: Text | None, front_end: FrontEnd) -> None:
        self.folder, self._locale = folder, front_end.pack.locale
        notes = folder.notes
        self._script = RecordingScript(script, front_end, list(folder.kept))
        waiting = dict.fromkeys([*notes.faults, *notes.phrases, *self._script.prompts])
        last = sorted(folder.kept, key=notes.names.__getitem__) + sorted(
            waiting, key=notes.skipped.__contains__
        )
        self._prompts = list(dict.fromkeys(last))
        self._checker = TakeChecker(front_end)
        self._unlearnt = list(folder.kept)[-_LEARNT:]
        self._begin()

    def _begin(self) -> None:
        self._earlier = list(self.folder.kept)
        self._own: list[str] = []
        self._change, self._compared = "", 0

    def state(self) -> Json:
        folder, notes = self.folder, self.folder.notes
        skipped, phrases = set(notes.skipped), set(notes.phrases)
        return {
            "locale": self._locale.replace("_", "-"),
            "minutes": folder.minutes,
            "coverage": self._script.coverage(folder.kept),
            "change": self._change,
            "prompts": [
                {
                    "text": text,
                    "name": notes.names.get(text),
                    "kept": text in folder.kept,
                    "spare": text in folder.with_spare,
                    "faults": notes.faults.get(text, []) if text in folder.with_spare else [],
                    "skipped": text in skipped,
                    "own": text in phrases,
                }
                for text in self._prompts
            ],
        }

    def check_room(self, silence: Floats, speech: Floats, rate: int) -> Json:
        """It comes first, so what was recorded before it belongs to an earlier sitting."""
        self._begin()
        room = check_room(silence, speech, rate)
        return {"advice": [fault.reason for fault in room.faults], "snr": round(room.snr_db)}

    def take(self, text: str, samples: Floats, rate: int) -> None:
        """Store it, and put it in the corpus unless it has a fault."""
        if text not in self._prompts:  # a page may bring a take from a sitting with another script
            self.add_phrase(text, None)
        self.folder.add(text, samples, rate)
        if faults := self._checker.check(samples, rate, text):
            self.folder.set_faults(text, [fault.reason for fault in faults])
        else:
            self.keep(text)

    def keep(self, text: str) -> None:
        self.folder.keep(text)
        self._own.append(text)
        self._unlearnt.append(text)

    def skip(self, text: str) -> None:
        """A sentence that has a take in the corpus keeps it. Any other comes last in later sittings."""
        if text in self.folder.kept:
            self.folder.set_faults(text, [])
        elif text in self._prompts and text not in self.folder.notes.skipped:
            self.folder.notes.skipped.append(text)
            self.folder.write_notes()

    def add_phrase(self, text: str, before: str | None) -> None:
        if len(text) > LONGEST_PHRASE:
            raise OptionError(f"a phrase can have up to {LONGEST_PHRASE} characters; divide this one")
        self._script.check(text)
        if text != before:
            others = [prompt for prompt in self._prompts if prompt != text]
            others.insert(others.index(before) if before in others else len(others), text)
            self._prompts = others
        self.folder.notes.phrases = list(dict.fromkeys([*self.folder.notes.phrases, text]))
        self.folder.write_notes()

    def catch_up(self) -> bool:
        """Do one short piece of the work that no take has to wait for. Returns whether there was any."""
        count = len(self._own)
        if (
            self._earlier
            and count > self._compared
            and (count in _COMPARED_AT or count % _COMPARED_AT[-1] == 0)
        ):
            self._compared, own = count, set(self._own)
            earlier = [text for text in self._earlier if text not in own]
            spread = earlier[:: max(len(earlier) // _COMPARED, 1)][:_COMPARED]
            self._change = sitting_change(list(self._audio(spread)), list(self._audio(self._own[-_RECENT:])))
        elif self._unlearnt:
            text = self._unlearnt.pop()
            for samples, rate in self._audio([text]):
                self._checker.learn(samples, rate, text)
        else:
            return False
        return True

    def _audio(self, texts: list[str]) -> Iterator[tuple[Floats, int]]:
        for text in texts:
            try:
                yield read_audio(self.folder.kept[text])
            except CorpusError:
                continue  # the build names it

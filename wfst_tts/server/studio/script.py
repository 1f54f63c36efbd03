"""What the speaker is asked to read, and how much of its sound has been recorded."""

from collections.abc import Hashable, Iterable

from wfst_tts.build.prompts.candidates import candidates, pack_script, readable, warn_of_unreadable
from wfst_tts.build.prompts.choice import choose_prompts
from wfst_tts.build.prompts.needs import Level, count_needs
from wfst_tts.errors import OptionError, TextError
from wfst_tts.text.domains.lists import is_list
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.reader import Text

_FROM_PROSE = 1500  # prompts at the most, which is well over an hour of speech


class RecordingScript:
    """The prompts of a list, of some prose or of an acceptor; with no `domain`, the pack's own."""

    def __init__(self, domain: Text | None, front_end: FrontEnd, recorded: list[str]) -> None:
        self._front_end = front_end
        self._diphones: dict[str, set[Hashable]] = {}
        self.prompts = _prompts(domain, front_end, recorded)
        self._wanted = self._diphones_of([*self.prompts, *recorded])

    def check(self, text: str) -> None:
        if not self._diphones_of([text]):
            raise TextError("the language pack cannot read all of that; spell it as it sounds")

    def coverage(self, recorded: Iterable[str]) -> float:
        """The share of the prompts' diphones that these texts have."""
        return len(self._wanted & self._diphones_of(list(recorded))) / max(len(self._wanted), 1)

    def _diphones_of(self, texts: list[str]) -> set[Hashable]:
        for text in set(texts) - self._diphones.keys():
            needs = count_needs(readable([text], self._front_end).values(), self._front_end.phones)
            self._diphones[text] = {key for level, key in needs if level is Level.DIPHONE}
        return set().union(*(self._diphones[text] for text in texts))


def _prompts(domain: Text | None, front_end: FrontEnd, recorded: list[str]) -> list[str]:
    """A list keeps its own order, as the pack's script does."""
    if domain is None:
        if not (script := pack_script(front_end.pack)):
            raise OptionError(f"the pack {front_end.pack.name} has no script; give some text with --script")
        return script
    if isinstance(domain, str) and is_list(domain):
        lines = candidates(domain, front_end)
        if not (found := readable(lines, front_end)):
            raise TextError("the script has no line that can be read; see that --pack is of its language")
        warn_of_unreadable(lines, found)
        return list(found)
    count = _FROM_PROSE if isinstance(domain, str) else None
    return choose_prompts(domain, front_end, recorded=recorded, count=count).sentences

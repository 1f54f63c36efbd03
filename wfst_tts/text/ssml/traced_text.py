"""Text taken out of markup, which still knows where each of its characters stood."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

_RUN = re.compile(r"\S+(?: \S+)*|(\s+)")


@dataclass
class Traced:
    """`text[n]` stands for the characters from `starts[n]` to `ends[n]` of the source."""

    text: str = ""
    starts: "array[int]" = field(default_factory=lambda: array("i"))
    ends: "array[int]" = field(default_factory=lambda: array("i"))

    @classmethod
    def copied(cls, text: str, start: int) -> "Traced":
        end = start + len(text)
        return cls(text, array("i", range(start, end)), array("i", range(start + 1, end + 1)))

    @classmethod
    def replacing(cls, text: str, start: int, end: int) -> "Traced":
        return cls(text, array("i", [start]) * len(text), array("i", [end]) * len(text))

    @classmethod
    def joined(cls, parts: Iterable["Traced"]) -> "Traced":
        whole, texts = cls(), []
        for part in parts:
            texts.append(part.text)
            whole.starts += part.starts
            whole.ends += part.ends
        whole.text = "".join(texts)
        return whole

    def __getitem__(self, part: slice) -> "Traced":
        return Traced(self.text[part], self.starts[part], self.ends[part])

    def collapsed(self) -> "Traced":
        """With one space for each run of white space."""
        return self.joined(
            self.replacing(" ", self.starts[run.start()], self.ends[run.end() - 1])
            if run[1]
            else self[run.start() : run.end()]
            for run in _RUN.finditer(self.text)
        )

    def stripped(self) -> "Traced":
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

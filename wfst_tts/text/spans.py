"""What normalisation hands to pronunciation: each sentence as spans of the text with their spoken words."""

from typing import NamedTuple

from wfst_tts.linguistic.lattice import SentenceType, Strength

# In a rule's output, the marks around fields that are spoken in another order than they are written.
GROUP_START, GROUP_END = "\x0e", "\x0f"
PLACES = "\x01\x02\x03\x04\x05\x06\x07\x08"  # each begins the field that is spoken in that place
# The marks around a stretch of output that is final: no later rule rewrites it. They may nest.
FINAL_STARTS = {"words": "\x11", "letters": "\x12", "phones": "\x13"}
FINAL_END = "\x14"


class SpokenWord(NamedTuple):
    """A word to pronounce, with its written capitals and accents, and "'" for any apostrophe.

    It holds letters and inner apostrophes, in any script. Anything else in it is a character that the
    pack has no reading for, such as a digit of another script.
    """

    text: str
    letter: bool = False  # say the letter's name: "A", or with an ending, "A's"
    pause: bool = False  # a short pause follows, as between the groups of a telephone number
    phones: str = ""  # as a rule wrote them, in the pack's names or in IPA
    ending: str = ""  # of the text, which those phones lack: "'s"
    pending: bool = False  # figures or signs in a rule's output, until the normaliser has read them


class Reading(NamedTuple):
    """One way to say a span. The weight is a negative log probability, less that of the first choice."""

    words: tuple[SpokenWord, ...]
    weight: float = 0.0

    def __str__(self) -> str:
        return " ".join(
            word.text + f" /{word.phones}/" * bool(word.phones) + "," * word.pause for word in self.words
        )


class Span(NamedTuple):
    """The characters `text[start:end]` and their readings, lightest first.

    The first reading has weight 0 and at least one word. Where a user's grammar wrote several words for one
    stretch of the text, their spans share its offsets.
    """

    start: int
    end: int
    readings: tuple[Reading, ...]
    rule: str = ""  # the rule that read it; none for a plain word


class Break(NamedTuple):
    """The punctuation or layout at `text[start:end]`."""

    start: int
    end: int
    strength: Strength


class SpokenSentence(NamedTuple):
    """Spans and breaks in the order of the text. It begins with a span, and no two breaks are adjacent.

    It ends with a break unless the text just stops, or it is a batch of a long sentence (UNFINISHED).
    """

    parts: tuple[Span | Break, ...]
    sentence_type: SentenceType = SentenceType.STATEMENT
    opens_paragraph: bool = False  # a paragraph's break lies between it and the sentence before

    def first_choice(self) -> list[SpokenWord]:
        """The words of each span's lightest reading."""
        return [word for part in self.parts if isinstance(part, Span) for word in part.readings[0].words]

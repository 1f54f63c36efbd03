"""The `role` of SSML's w and token, by which Polly chooses among a homograph's readings."""

from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.pronouncer import Pronouncer

# The Penn Treebank's tags, and those of a pack's homographs that fit them, best first.
_TAGS = {
    **dict.fromkeys(("VB", "VBP", "VBZ", "VBG"), ("verb",)),
    **dict.fromkeys(("VBD", "VBN"), ("past", "verb")),
    **dict.fromkeys(("NN", "NNS"), ("noun",)),
    "JJ": ("adjective", "predicate"),
    "DT": (),
    "IN": (),
}
_SENSES = {"DEFAULT": 0, "SENSE_1": 1}


def phones_in_role(pronouncer: Pronouncer, word: str, role: str) -> Phones | None:
    """The word's phones; none if the role leaves nothing to choose; None if it cannot be honoured."""
    role, homographs = role.strip().rpartition(":")[2].upper(), pronouncer.homographs
    listed = word in homographs and not pronouncer.user.get(word)
    if role in _SENSES:
        senses = homographs.ranked([], word, []) if listed else [()]
        return senses[_SENSES[role]] if _SENSES[role] < len(senses) else None
    if role not in _TAGS:
        return None
    if not listed or not _TAGS[role]:
        return ()
    for tag in _TAGS[role]:
        if fitting := {
            reading.phones for reading in homographs.readings(word.lower()) if tag in reading.tags
        }:
            return fitting.pop() if len(fitting) == 1 else ()  # of several, the context chooses
    return None

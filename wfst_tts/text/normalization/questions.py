"""Telling a wh-question from a yes/no question, by how its clauses open."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile

from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalization.ruleset import SECTION
from wfst_tts.text.packs.pack import Pack

QUESTION = "question"  # asks who, what or where
RELATIVE = "relative"  # a question word that may also open a clause about a noun
SUBORDINATOR = "subordinator"  # a question word that may also open a clause of time or place
LEAD_IN = "lead-in"  # may come before the word that opens a question
AUXILIARY = "auxiliary"  # opens a yes/no question
SUBJECT = "subject"  # a pronoun, whose place shows whether a clause is inverted
ROLES = (QUESTION, RELATIVE, SUBORDINATOR, LEAD_IN, AUXILIARY, SUBJECT)

Roles = frozenset[str]


class QuestionWords:
    """The pack's words by their roles. With question words alone, any clause that opens with one decides."""

    def __init__(self, pack: Pack) -> None:
        self._roles: dict[str, Roles] = {}
        for row in pack.table(SECTION, "question_words", ("word", "role"), optional=1):
            role = row.cells[1].lower() or QUESTION
            if role not in ROLES:
                raise row.error(f"{role!r} should be one of: {', '.join(ROLES)}")
            for word in fold(row.cells[0]).lower().split():
                self._roles[word] = self._roles.get(word, Roles()) | {role}

    def sentence_type(self, written: Sequence[Sequence[str]]) -> SentenceType:
        """The type of a question with these clauses, each a list of words."""
        clauses = [list(dropwhile(lambda roles: LEAD_IN in roles, self._read(words))) for words in written]
        asks_what = is_inverted = may_be_subordinate = False
        asked_at = 0
        for at, clause in enumerate(clauses):
            first, second, *_ = *clause, Roles(), Roles()
            is_direct = len(clause) == 1 or AUXILIARY in second
            if QUESTION in first and not (SUBJECT in second and len(clause) > 2):
                # Not "Is it John, who left?"
                if not is_inverted or (is_direct and RELATIVE not in first):
                    may_be_subordinate = SUBORDINATOR in first and not is_direct and not asks_what
                    asks_what, asked_at = True, at
            elif AUXILIARY in first and len(clause) > 1:
                # "Why, is it late?", but not "Where, may I ask, is it?" or "Who, then, is it?"
                is_aside = any(
                    AUXILIARY in roles for later in clauses[at + 1 : at + 2] for roles in later[:1]
                )
                if not asks_what or may_be_subordinate or (at == asked_at + 1 and not is_aside):
                    asks_what, is_inverted = False, True
            elif not is_inverted and _asks_inside(clause):
                asks_what, asked_at, may_be_subordinate = True, at, False
        return SentenceType.OPEN_QUESTION if asks_what else SentenceType.QUESTION

    def _read(self, words: Sequence[str]) -> Iterator[Roles]:
        """Each word's roles. A contraction that is not listed whole is two words: "what" and "'s"."""
        for word in map(str.lower, words):
            host, apostrophe, clitic = word.partition("'")
            for part in (host, apostrophe + clitic) if clitic and word not in self._roles else (word,):
                yield self._roles.get(part, Roles())


def _asks_inside(clause: Sequence[Roles]) -> bool:
    """Whether a question starts with no comma before it: "If it rains what will you do?"."""
    return any(
        QUESTION in first and RELATIVE not in first and AUXILIARY in second and SUBJECT in third
        for first, second, third in zip(clause, clause[1:], clause[2:], strict=False)
    )

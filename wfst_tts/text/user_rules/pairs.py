"""Running a tagger and its verbaliser as one stage, so that the markup between them is never spoken."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import pywrapfst

from wfst_tts.errors import GrammarError, warn
from wfst_tts.fst.escaping import text_acceptor
from wfst_tts.text.normalization.outputs import lightest_paths, output_lattice
from wfst_tts.text.user_rules import token_markup
from wfst_tts.text.user_rules.rewriter import Rewriter

MAX_ORDERS = 50_000  # tried for one token: all those of eight fields
TIE = 0.01  # a difference in weight that only settles an order
WRAPPER, PLAIN_WORD = "tokens", "name"  # in NeMo's and Sparrowhawk's markup

_REMEDY = "give the two one after the other, as --grammar TAGGER --grammar VERBALISER, or in one FAR"


def paired(stages: Sequence[Rewriter]) -> list[Rewriter]:
    """The stages, with each tagger joined to the verbaliser on either side of it."""
    joined: list[Rewriter] = []
    for stage in stages:
        if joined and {joined[-1].role, stage.role} == {"tagger", "verbaliser"}:
            joined.append(Pair(*sorted((joined.pop(), stage), key=lambda half: half.role != "tagger")))
        else:
            joined.append(stage)
        if stage.fst.properties(pywrapfst.ACCEPTOR, True):
            warn(
                f"{stage.name}: it changes nothing, as it writes just what it reads; if it is a cdrewrite "
                "rule, give it a sigma that has every character of the rule, such as byte.BYTE.star"
            )
    # Ordinary rules after a tagger may take its markup out; `check_spoken` sees whether they did.
    if joined and joined[-1].role == "tagger":
        raise GrammarError(
            f"{joined[-1].name}: it is a tagger of markup, and its verbaliser is missing; {_REMEDY}"
        )
    first = next((stage for stage in joined if stage.role), None)
    if first and first.role == "verbaliser":
        raise GrammarError(
            f"{first.name}: it is a verbaliser of markup, and its tagger is missing; {_REMEDY}"
        )
    return joined


def check_spoken(stages: Sequence[Rewriter], typed: str, text: str) -> None:
    """Raises GrammarError if `text`, which the stages made of `typed`, has markup that was not typed."""
    if (found := token_markup.OPENING.search(text)) and not token_markup.OPENING.search(typed):
        writer = next((stage for stage in reversed(stages) if stage.role == "tagger"), stages[-1])
        raise GrammarError(
            f"{writer.name}: no verbaliser read the markup {text[found.start() :][:80]!r}; {_REMEDY}"
        )


class Pair(Rewriter):
    """Verbalises the lightest tagging, with each token's fields in the first order that can be read."""

    def __init__(self, tagger: Rewriter, verbaliser: Rewriter) -> None:
        self.name = f"{tagger.name} and {verbaliser.name}"
        self.fst, self.recognizer, self.role = tagger.fst, tagger.recognizer, ""
        self.token_type = verbaliser.token_type
        self._tagger, self._verbaliser = tagger, verbaliser

    def _changes(self, written: str) -> list[str]:
        return []  # so no number is hidden from the tagger, which decides where its tokens end

    def _lattice(self, written: str) -> pywrapfst.MutableFst:
        parts = list(self._parts(self._tagger.lightest(written), written))
        # Given all the tokens at once, the verbaliser decides which of them spaces part.
        if all(is_token or not text.strip() for text, is_token in parts):
            line = " ".join(text.strip() for text, is_token in parts if is_token)
            if whole := self._readable(line):
                return self._verbalised(whole)
        lattice = text_acceptor("")
        for number, (text, is_token) in enumerate(parts):
            if is_token and number and parts[number - 1][1]:
                lattice.concat(text_acceptor(" "))
            lattice.concat(self._verbalised(text) if is_token else text_acceptor(text, self.token_type))
        return lattice.rmepsilon()

    def _verbalised(self, tokens: str) -> pywrapfst.MutableFst:
        """The verbaliser's wordings; or if two tie, only the one that its own toolkit would take.

        Such a verbaliser was written for its shortest path, and its other paths are slips: "don ' t".
        """
        lattice = output_lattice(tokens, self._verbaliser.fst, self.token_type)
        weights = [weight for _, weight in lightest_paths(lattice, 2)]
        if weights[1:] and abs(weights[1] - weights[0]) < TIE:
            return text_acceptor(self._verbaliser.lightest(tokens), self.token_type)
        return lattice

    def _parts(self, tagged: str, written: str) -> Iterator[tuple[str, bool]]:
        """Each token as the verbaliser can read it, and the plain text between; true marks a token."""
        done = 0
        while found := token_markup.OPENING.search(tagged, done):
            if found.start() > done:
                yield tagged[done : found.start()], False
            try:
                token, done = token_markup.parse(tagged, found.start())
            except ValueError as error:
                raise GrammarError(
                    f"{self._tagger.name}: its markup for {written[:40]!r} is broken ({error}): "
                    f'{tagged[found.start() :][:80]!r}; write each token as: class {{ field: "value" }}'
                ) from None
            yield self._ordered(token, tagged[found.start() : done])
        yield tagged[done:], False

    def _ordered(self, token: token_markup.Field, as_tagged: str) -> tuple[str, bool]:
        # A verbaliser that was exported for Sparrowhawk reads neither the wrapper nor plain words.
        inside = token.value if token.name == WRAPPER and isinstance(token.value, tuple) else ()
        classes = [field for field in inside if isinstance(field.value, tuple)]
        in_every_order = (islice(token_markup.orders(field), MAX_ORDERS) for field in (token, *classes[:1]))
        for text in chain([as_tagged], *in_every_order):
            if readable := self._readable(text):
                return readable, True
        for name, value in () if classes else inside:
            if name == PLAIN_WORD and isinstance(value, str):
                return re.sub(r'^"|"$', "", value), False
        raise GrammarError(
            f"{self._verbaliser.name}: it cannot read {as_tagged[:200]!r} from {self._tagger.name}, in any "
            "order of the fields; use the verbaliser that was built with this tagger, or add that class to it"
        )

    def _readable(self, tokens: str) -> str:
        """`tokens`, with a space after them if the verbaliser needs one; empty if it cannot read them."""
        spaced = f"{tokens} "
        lengths = (length for length, _ in self._verbaliser.recognizer.matches(spaced))
        return spaced[: next((length for length in lengths if length >= len(tokens)), 0)]

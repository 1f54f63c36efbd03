"""The rules that nearly read some part of a text, with how far each got and what stopped it."""

import string
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from wfst_tts.text.normalization.characters import Tokens, fold
from wfst_tts.text.normalization.recognizer import Recognizer
from wfst_tts.text.normalization.ruleset import RuleEntry, RuleSet
from wfst_tts.text.normalization.scanner import LONGEST_MATCH, Excerpt, scan
from wfst_tts.text.user_rules.rewriter import Rewriter, Rewriting

SHORTEST = 2  # characters, so that a first letter is no near miss
MOST_EXPECTED = 8  # characters and ranges of them, in a message

_PRINTABLE = " " + string.digits + string.ascii_letters + string.punctuation


class NearMiss(NamedTuple):
    length: int
    description: str


def of_stage(rewriter: Rewriter, text: str, new: Rewriting, endings: tuple[str, ...]) -> Iterator[NearMiss]:
    """Where a rule file's transducer read further than it rewrote."""
    tokens, done = Tokens(fold(text), endings), 0
    for start, _ in tokens.ranges(0, len(text)):
        if start < done:
            continue
        line = text[start : start + LONGEST_MATCH].partition("\n")[0]
        found, length = rewriter.recognizer.run(line)
        accepted = found[-1][0] if found else 0
        is_changed = any(e.old_start <= start + accepted and e.old_end >= start for e in new.edits)
        if len(line[:length].rstrip()) > accepted:
            yield from _stopped(rewriter.name, rewriter.recognizer, line, length)
        elif accepted and not is_changed:
            if not tokens.may_end(start + accepted):
                cause = "may not end inside a word or a number"
            elif rewriter.lightest(line[:accepted]) != line[:accepted]:
                cause = "that is only a part of a number"
            else:
                cause = "changed nothing in it"
            yield NearMiss(accepted, f"{rewriter.name} read {line[:accepted]!r}, but {cause}")
        done = start + accepted * (is_changed or accepted == len(line))


def of_rules(rules: RuleSet, own: list[RuleEntry], text: str, endings: tuple[str, ...]) -> Iterator[NearMiss]:
    """Where one of the author's `own` rules got at least as far as the rule that won."""
    whole = f"\n{text}\n"
    tokens, pieces = Tokens(fold(whole), endings), list(scan(Excerpt(text), rules, endings, 1))
    for rule in own:
        name, domain = f"{rule.name} ({rule.source})", Recognizer([rules.data(f"{rule.name}.domain")])
        for start, _ in tokens.ranges(1, len(whole) - 1):
            piece = next(piece for piece in pieces if piece.end > start)
            rest = tokens.text[start : min(start + LONGEST_MATCH, len(whole) - 1)]
            found, length = domain.run(rest)
            accepted = found[-1][0] if found else 0
            end, won = start + accepted, piece.end if piece.rule else start
            if piece.rule == rule.name and piece.start < start:
                continue
            # Of a whole language's rules, most fail for good reasons on most text.
            is_telling = rules.base or (piece.start == start and start + length > piece.end + SHORTEST + 1)
            if len(rest[:length].rstrip()) > accepted and is_telling:
                yield from _stopped(name, domain, rest, length)
            elif accepted and not (piece.rule == rule.name and piece.end >= end):
                if not tokens.may_end(end):
                    cause = "may not end inside a word or a number"
                elif context := rules.unmet(rule, tokens, start, end):
                    cause = f"its context `{context}` does not hold"
                elif piece.start < start or piece.end > end:
                    cause = f"{piece.rule} took {whole[piece.start : piece.end]!r}"
                else:
                    cause = f"{piece.rule} comes before it in rank"
                if rules.base or (end > won and tokens.may_end(end) and piece.start == start):
                    yield NearMiss(accepted, f"{name} read {rest[:accepted]!r}, but {cause}")


def _stopped(name: str, recognizer: Recognizer, text: str, length: int) -> Iterator[NearMiss]:
    if length >= SHORTEST:
        wanted = [char for char in _PRINTABLE if recognizer.run(text[:length] + char)[1] > length]
        found = repr(text[length]) if length < len(text) else "the end"
        yield NearMiss(
            length, f"{name} read {text[:length]!r}, then needed {_listed(wanted)} but found {found}"
        )


def _listed(characters: list[str]) -> str:
    """With runs as ranges: "0-9 or 'K'"."""
    names: list[str] = []
    for _, group in groupby(enumerate(characters), lambda pair: ord(pair[1]) - pair[0]):
        run = [char for _, char in group]
        names += [f"{run[0]}-{run[-1]}"] if run[2:] and "".join(run).isalnum() else map(repr, run)
    names[MOST_EXPECTED:] = ["others"] * (len(names) > MOST_EXPECTED)
    return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "a character outside ASCII"

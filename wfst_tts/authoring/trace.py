"""How a text came to be read as it is: what each stage made of it, with the weights."""

from collections.abc import Iterable, Iterator, Sequence

from wfst_tts.authoring import near_misses
from wfst_tts.authoring.cases import ties
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.normalization.outputs import FINAL_MARK, Output
from wfst_tts.text.normalization.scanner import Excerpt
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.spans import FINAL_END, FINAL_STARTS, Span
from wfst_tts.text.user_rules.rewriter import Rewriting

_SHOWN = {mark: f"<{kind}: " for kind, mark in FINAL_STARTS.items()} | {FINAL_END: ">"}


def trace(normalizer: Normalizer, text: str, count: int) -> Iterator[str]:
    """Lines that show up to `count` readings at each stage, which begins from the best of the last.

    They also show up to as many near misses of the author's own rules, the longest first.
    """
    yield f"written: {text}"
    current, misses = text, list[near_misses.NearMiss]()
    for rewriter in normalizer.rewriters:
        rewriting = normalizer.rewritten(Excerpt(current), rewriter) or Rewriting(current)
        yield f"after {rewriter.name}:"
        yield from _listed(_lightest(_options(rewriting), count, ""))
        misses += near_misses.of_stage(rewriter, current, rewriting, normalizer.endings)
        current = rewriting.text
    rules = normalizer.rules
    own = [rule for rule in rules.rules if rule not in normalizer.pack_rules.rules]
    is_pack = rules is normalizer.pack_rules and not normalizer.rewriters
    misses += near_misses.of_rules(rules, rules.own if is_pack else own, current, normalizer.endings)

    given = normalizer.lone_character(IncomingText(text))
    pieces = list(normalizer.pieces(text, given))
    sources = {rule.name: f" ({rule.source})" for rule in normalizer.rules.rules}
    for piece in pieces:
        if piece.rule:
            written = (
                piece.text if piece.readings and piece.rule in sources else text[piece.start : piece.end]
            )
            yield f"{written!r} by {piece.rule}{sources.get(piece.rule, '')}:"
            yield from _listed(
                [(str(r), r.weight) for r in piece.readings[:count]] or [("(not spoken)", 0.0)]
            )
    yield from (f"tie: {tie}" for tie in ties(pieces, text))
    nearest = sorted(dict.fromkeys(misses), key=lambda miss: -miss.length)[:count]
    yield from (f"nearly: {miss.description}" for miss in nearest)

    unread: dict[str, None] = {}
    for sentence in normalizer.sentences(text, given, unread):
        yield f"spoken ({sentence.sentence_type.name.lower().replace('_', ' ')}):"
        parts = (
            [(str(reading), reading.weight) for reading in part.readings]
            if isinstance(part, Span)
            else [(f"<{part.strength.name.lower()}>", 0.0)]
            for part in sentence.parts
        )
        yield from _listed(_lightest(parts, count, " "))
    yield from (f"no reading: {symbol!r}" for symbol in unread)


def _options(rewriting: Rewriting) -> Iterator[list[Output]]:
    done = 0
    for start, end, others in rewriting.choices:
        yield [(rewriting.text[done:start], 0.0)]
        yield [(rewriting.text[start:end], 0.0), *others]
        done = end
    yield [(rewriting.text[done:], 0.0)]


def _lightest(parts: Iterable[Sequence[Output]], count: int, joint: str) -> list[Output]:
    """The lightest ways to take one option from each part."""
    best = [("", 0.0)]
    for options in parts:
        longer = [(text + joint + more, weight + extra) for text, weight in best for more, extra in options]
        best = sorted(longer, key=lambda output: output[1])[:count]
    return best


def _listed(outputs: Iterable[Output]) -> Iterator[str]:
    return (
        f"  {weight:5.2f}  {FINAL_MARK.sub(lambda m: _SHOWN[m[0]], text).strip()}" for text, weight in outputs
    )

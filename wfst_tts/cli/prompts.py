"""`wfst-tts voice prompts` and `coverage`: what to record for a domain, and how much of it is recorded."""

import argparse
import json
import logging
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_voice_arguments,
    front_end,
    load_voice,
    output_path,
    positive,
)
from wfst_tts.cli.domains import DOMAIN_HELP, domain_argument
from wfst_tts.runtime.atomic import replacing

if TYPE_CHECKING:
    from wfst_tts.build.prompts.coverage import Coverage

logger = logging.getLogger("wfst_tts")

_MOST_LISTED = 40  # words


def register(actions: Commands) -> None:
    prompts = add_command(
        actions,
        "prompts",
        "choose what to record",
        "wfst-tts voice prompts -o script.txt",
        "wfst-tts voice prompts announcements.jsgf -o prompts.txt",
        "wfst-tts voice prompts book.txt --voice my.voice -n 200 -o more.txt",
    )
    prompts.add_argument(
        "domain",
        nargs="?",
        type=Path,
        metavar="DOMAIN",
        help=f"{DOMAIN_HELP} (default: the pack's own script)",
    )
    prompts.add_argument("--corpus", type=Path, help="ask only for what these recordings lack")
    prompts.add_argument("--voice", type=Path, metavar="V", help="ask only for what this voice lacks")
    prompts.add_argument(
        "-n", "--count", type=positive, metavar="N", help="the N that add most (default: until nothing lacks)"
    )
    prompts.add_argument("-o", "--output", type=output_path, metavar="OUT", help="default: standard output")
    prompts.add_argument("-q", "--quiet", action="store_true", help="no progress bars")
    add_language_arguments(prompts)
    prompts.set_defaults(run=_prompts)

    coverage = add_command(
        actions,
        "coverage",
        "report how much of a domain a voice has recorded, and its worst sentences",
        "wfst-tts voice coverage announcements.jsgf --voice my.voice",
    )
    coverage.add_argument("domain", type=Path, metavar="DOMAIN", help=DOMAIN_HELP)
    coverage.add_argument("--json", action="store_true", help="print JSON, with every word")
    coverage.add_argument("-q", "--quiet", action="store_true", help="no progress bars")
    add_voice_arguments(coverage)
    coverage.set_defaults(run=_coverage)


def _prompts(args: argparse.Namespace) -> None:
    from wfst_tts.build.prompts.choice import choose_prompts
    from wfst_tts.build.prompts.needs import Level
    from wfst_tts.build.prompts.recorded import corpus_texts

    voice = load_voice(args) if args.voice else None
    reader = voice._reader.front_end if voice else front_end(args)
    prompts = choose_prompts(
        domain_argument(args.domain) if args.domain else None,
        reader,
        recorded=corpus_texts(args.corpus, reader) if args.corpus else (),
        voice=voice._data if voice else None,
        count=args.count,
        progress=not args.quiet,
    )
    lines = "".join(f"{sentence}\n" for sentence in prompts.sentences)
    if args.output is None:
        print(lines, end="")
    else:
        with replacing(args.output) as file:
            file.write(lines.encode())
    logger.info(
        "prompts: %d; they raise the diphones from %d to %d of %d, and the words in their places "
        "from %d to %d of %d; phones still missing: %s",
        len(prompts.sentences),
        *(
            counts[level]
            for level in (Level.DIPHONE, Level.WORD)
            for counts in (prompts.before, prompts.after, prompts.wanted)
        ),
        " ".join(prompts.missing_phones) or "none",
    )


def _coverage(args: argparse.Namespace) -> None:
    from wfst_tts.build.prompts.coverage import measure_coverage

    domain, voice = domain_argument(args.domain), load_voice(args)
    found = measure_coverage(domain, voice._data, voice._reader.front_end, not args.quiet)
    print(json.dumps(asdict(found), indent=1, ensure_ascii=False) if args.json else "\n".join(_report(found)))
    if not len(voice._data.tables.words.entry):
        logger.info("this voice does not know where its words are; build it again to have them played whole")


def _report(found: "Coverage") -> Iterator[str]:
    missing, misplaced = found.missing_words, found.missing_places
    yield f"Words recorded: {found.words - len(missing):,} of {found.words:,}"
    yield f"Spoken from whole words: {found.whole_word_share:.1%}, in {found.sentences_spoken:,} sentences"
    yield f"Joins in a sentence: a median of {found.median_joins:g}"
    if found.missing_phones:
        yield f"Phones that the voice lacks: {' '.join(found.missing_phones)}"
    if missing:
        yield "\nWords that are not recorded:"
        yield textwrap.indent(textwrap.fill(", ".join(_listed(missing)), 98), "  ")
    if misplaced:
        yield "\nWords that are not recorded in these places:"
        yield from (f"  {line}" for line in _listed([f"{w}: {'; '.join(p)}" for w, p in misplaced.items()]))
    if found.worst_sentences:
        yield "\nWorst sentences, by their cost for a half-phone:"
    for each in found.worst_sentences:
        yield f"  {each.cost:.2f}  {each.text}"
        if join := each.worst_join:
            sides = (f"unit {unit} of {name}" for unit, name in zip(join.units, join.recordings, strict=True))
            which = f"the worst of {each.joins} joins" if each.joins > 1 else "its one join"
            place = f'in "{join.words}" at {join.seconds:.2f} s'
            yield f"        {which} costs {join.cost:.2f}, {place}: {', then '.join(sides)}"
    if missing or misplaced:
        yield "\n`wfst-tts voice prompts`, given the same domain and --voice, lists what to record."


def _listed(items: list[str]) -> list[str]:
    more = len(items) - _MOST_LISTED
    return [*items[:_MOST_LISTED], f"and {more:,} more (see --json)"] if more > 0 else items

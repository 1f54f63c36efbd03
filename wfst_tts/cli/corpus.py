"""`wfst-tts voice check` and `build`: from recordings to a voice."""

import argparse
import json
import logging
from pathlib import Path

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_running_arguments,
    front_end,
    positive,
)
from wfst_tts.errors import CorpusError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.runtime.transaction import reserve

logger = logging.getLogger("wfst_tts")

_NAMED_AT_ONCE = 10


def register(actions: Commands) -> None:
    build = add_command(
        actions, "build", "build a voice from recordings", "wfst-tts voice build corpus/ -o my.voice"
    )
    _add_corpus(build)
    build.add_argument(
        "-o", "--output", type=Path, required=True, metavar="V", help="the voice file to write"
    )
    build.add_argument(
        "--report", type=Path, metavar="FILE", help="what was left out (default: V.report.txt)"
    )
    build.add_argument(
        "--codes",
        type=positive,
        default=256,
        metavar="N",
        help="VQ codes for joins between phones (default: 256)",
    )
    build.set_defaults(run=_build)

    check = add_command(
        actions, "check", "report what is wrong with a corpus, or missing", "wfst-tts voice check corpus/"
    )
    _add_corpus(check)
    check.add_argument("--quick", action="store_true", help="do not align, which is what finds wrong words")
    check.add_argument("--diphones", action="store_true", help="list the missing diphones")
    check.add_argument(
        "--json", action="store_true", help='print JSON; its "retake" lists what to record again'
    )
    check.set_defaults(run=_check)


def _add_corpus(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder of recordings and their texts")
    parser.add_argument(
        "--speaker",
        action="append",
        default=[],
        metavar="NAME",
        help="use this speaker's label or folder; may be repeated, and hold * (default: the most recorded)",
    )
    parser.add_argument(
        "--text-column", metavar="NAME", help="the heading or the number of the list's column of texts"
    )
    parser.add_argument(
        "--ignore-labels", action="store_true", help="align even what the corpus has labels for"
    )
    parser.add_argument(
        "--work",
        type=Path,
        metavar="DIR",
        help="keep the analysis here for later builds (default: the cache)",
    )
    add_running_arguments(parser)
    add_language_arguments(parser)


def _build(args: argparse.Namespace) -> None:
    from wfst_tts.build.pipeline import build_voice

    place = args.report or reserve(Path(f"{args.output}.report.txt"))
    report = build_voice(
        args.corpus,
        args.output,
        pack=args.pack,
        lexicons=args.lexicon,
        grammars=args.grammar,
        codes=args.codes,
        labels=not args.ignore_labels,
        speaker=args.speaker,
        text_column=args.text_column,
        work=args.work,
        jobs=args.jobs,
        scheduler=args.scheduler,
        progress=not args.quiet,
    )
    for problem in report.recordings_left_out[:_NAMED_AT_ONCE]:
        logger.warning("left out %s: %s", problem.name, problem.reason)
    logger.info("%s: %s", args.output, report.summary)
    with replacing(place) as file:
        file.write(str(report).encode(errors="backslashreplace"))
    logger.info("all that was left out is named in %s", place)


def _check(args: argparse.Namespace) -> None:
    from wfst_tts.build.corpus_check import check_corpus
    from wfst_tts.runtime.pool import Pool

    pool = Pool(args.jobs, not args.quiet, args.scheduler)
    findings = check_corpus(
        args.corpus,
        front_end(args),
        not args.ignore_labels,
        args.speaker,
        not args.quick,
        args.work,
        pool,
        args.text_column,
    )
    print(json.dumps(findings.as_json(), indent=1) if args.json else findings.report(args.diphones))
    if not findings.usable:
        raise CorpusError(f"{args.corpus}: none of its recordings can be used")

"""`wfst-tts voice prompts`, `check` and `build`: from a text to record, to a voice."""

import argparse
import logging
from pathlib import Path

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_running_arguments,
    front_end,
    input_text,
    output_path,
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
    check.add_argument(
        "--quick", action="store_true", help="do not align, which is what finds a wrong transcript"
    )
    check.set_defaults(run=_check)

    prompts = add_command(
        actions,
        "prompts",
        "pick the sentences of a text that best fill a corpus's gaps",
        "wfst-tts voice prompts book.txt -n 500 -o first.txt",
        "wfst-tts voice prompts book.txt --corpus corpus/ -o more.txt",
    )
    prompts.add_argument("file", metavar="FILE", help="the text, or - for standard input")
    prompts.add_argument("--corpus", type=Path, help="what is recorded already (default: nothing)")
    prompts.add_argument(
        "-n", "--count", type=positive, metavar="N", help="default: until no sentence has a new diphone"
    )
    prompts.add_argument("-o", "--output", type=output_path, metavar="OUT", help="default: standard output")
    add_language_arguments(prompts)
    prompts.set_defaults(run=_prompts, text=None, input_format=None, read_code=False)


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
    from wfst_tts.build.checking import check_corpus
    from wfst_tts.runtime.pool import Pool

    pool = Pool(args.jobs, not args.quiet, args.scheduler)
    findings = check_corpus(
        args.corpus, front_end(args), not args.ignore_labels, args.speaker, not args.quick, args.work, pool
    )
    print(findings)
    if not findings.usable:
        raise CorpusError(f"{args.corpus}: none of its recordings can be used")


def _prompts(args: argparse.Namespace) -> None:
    from wfst_tts.build.corpus.coverage import missing_phones
    from wfst_tts.build.corpus.prompts import choose_prompts

    reader = front_end(args)
    prompts = choose_prompts(input_text(args), args.corpus, reader, args.count)
    lines = "".join(f"{sentence}\n" for sentence in prompts.sentences)
    if args.output is None:
        print(lines, end="")
    else:
        with replacing(args.output) as file:
            file.write(lines.encode())
    logger.info(
        "%d sentences raise the diphones from %d to %d; the text has %d more; phones still missing: %s",
        len(prompts.sentences),
        len(prompts.before),
        len(prompts.after),
        len(prompts.offered - prompts.after.keys()),
        " ".join(missing_phones(prompts.after, reader.phones)) or "none",
    )

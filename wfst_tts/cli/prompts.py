"""`wfst-tts voice prompts`."""

import argparse
import logging
from pathlib import Path

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    front_end,
    load_voice,
    output_path,
    positive,
)
from wfst_tts.cli.domains import DOMAIN_HELP, domain_argument
from wfst_tts.runtime.atomic import replacing

logger = logging.getLogger("wfst_tts")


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
        "%d prompts raise the diphones from %d to %d of %d, and the words in their places "
        "from %d to %d of %d; phones still missing: %s",
        len(prompts.sentences),
        *(
            counts[level]
            for level in (Level.DIPHONE, Level.WORD)
            for counts in (prompts.before, prompts.after, prompts.wanted)
        ),
        " ".join(prompts.missing_phones) or "none",
    )

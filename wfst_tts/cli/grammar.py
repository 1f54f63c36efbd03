"""`wfst-tts grammar`: start, compile, test, trace and draw rule files and language packs."""

import argparse
from functools import partial
from pathlib import Path

from wfst_tts.cli.arguments import Commands, add_command, add_text_arguments, positive
from wfst_tts.cli.inputs import Input
from wfst_tts.errors import GrammarError, OptionError
from wfst_tts.runtime.transaction import reserve

NBEST = 5


def register(subparsers: Commands) -> None:
    parent = add_command(
        subparsers,
        "grammar",
        "write your own rules and language packs",
        "wfst-tts grammar new mine.tsv",
        "wfst-tts grammar test mine.tsv",
    )
    commands = parent.add_subparsers(title="commands", metavar="COMMAND", required=True)

    parser = add_command(
        commands,
        "new",
        "start a working rule file or language pack, with test cases",
        "wfst-tts grammar new mine.py",
        "wfst-tts grammar new my-language",
        "wfst-tts grammar new my-english --extends en",
        "wfst-tts grammar new de --lexicon german.tsv --locale de",
    )
    parser.add_argument("path", type=Path, metavar="PATH", help="a .tsv or .py rule file, or a pack's folder")
    origin = parser.add_mutually_exclusive_group()
    origin.add_argument(
        "--extends", metavar="PACK", help="start a pack that holds only what differs from this"
    )
    origin.add_argument("--from", dest="source", metavar="PACK", help="start the pack as a copy of this one")
    origin.add_argument(
        "--lexicon",
        type=Path,
        metavar="FILE",
        help="train the pack from this pronunciation dictionary: WikiPron's, MFA's, Kaldi's or CMU's",
    )
    parser.add_argument("--locale", metavar="LOCALE", help="with --lexicon: read numbers as in de, or pt-BR")
    parser.add_argument(
        "--symbols", type=Path, metavar="FILE", help="with --lexicon: the IPA of the dictionary's own symbols"
    )
    parser.set_defaults(run=_new)

    parser = add_command(
        commands,
        "compile",
        "compile a grammar to a FAR, or to a rule FST for sherpa-onnx and kaldifst",
        "wfst-tts grammar compile mine.py -o mine.far",
        "wfst-tts grammar compile mine.tsv -o mine.fst",
    )
    _add_grammar(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: the grammar's name, with .far"
    )
    parser.add_argument(
        "--whole-text",
        action="store_true",
        help="write rules that read a whole text, as sherpa-onnx and kaldifst need; a .fst always does",
    )
    parser.set_defaults(run=_compile)

    parser = add_command(
        commands,
        "test",
        "run tables of written and spoken forms, and report differences and ties",
        "wfst-tts grammar test en",
        "wfst-tts grammar test mine.py more.cases.tsv",
    )
    _add_grammar(parser)
    parser.add_argument(
        "cases", type=Path, nargs="*", metavar="CASES", help="default: the .cases.tsv files of the grammar"
    )
    parser.set_defaults(run=_test)

    parser = add_command(
        commands,
        "apply",
        "show the readings of a text stage by stage, and the rules that nearly matched",
        'wfst-tts grammar apply en "It costs $105.50." --nbest 3',
    )
    _add_grammar(parser)
    add_text_arguments(parser)
    parser.add_argument("--nbest", type=positive, default=NBEST, metavar="N", help=f"default: {NBEST}")
    parser.set_defaults(run=_apply)

    parser = add_command(
        commands,
        "draw",
        "draw a rule's machine, or the readings of a text",
        "wfst-tts grammar draw mine.tsv -o mine.svg",
        "wfst-tts grammar draw en --rule minus -o minus.png",
        'wfst-tts grammar draw en --text "It costs $105.50." -o readings.svg',
    )
    _add_grammar(parser)
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument("--rule", metavar="NAME", help="which of the grammar's machines to draw")
    subject.add_argument("--text", metavar="TEXT", help="draw the readings of this text instead")
    parser.add_argument("-o", "--output", type=Path, required=True, help="a .svg, .png, .pdf or .dot file")
    parser.set_defaults(run=_draw)


def _add_grammar(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "grammar",
        metavar="GRAMMAR",
        help="a rule file (.tsv, .py, .fst, .att, .far), or a pack's folder or name",
    )
    parser.add_argument("--pack", metavar="PACK", help="the pack that a rule file is used with (default: en)")


def _new(args: argparse.Namespace) -> None:
    from wfst_tts.authoring.templates import start

    if args.lexicon:
        from wfst_tts.authoring.dictionaries.pack import train_pack

        written = train_pack(args.path, args.lexicon, args.locale, args.symbols, partial(print, flush=True))
    elif args.locale or args.symbols:
        raise OptionError(
            "--locale and --symbols describe a pronunciation dictionary; name it with --lexicon"
        )
    else:
        written = start(args.path, args.source, args.extends)
    for path in written:
        print(f"wrote {path}")
    print(f"next: wfst-tts grammar test {args.path.absolute()}")


def _compile(args: argparse.Namespace) -> None:
    from wfst_tts.authoring.subject import Subject

    subject = Subject(args.grammar, args.pack)
    output = args.output or reserve(Path(f"{subject.name}.far"))
    whole_text = args.whole_text or output.suffix.lower() == ".fst"
    names = subject.compile_for_whole_texts(output) if whole_text else subject.compile(output)
    print(f"wrote {output}: {', '.join(names)}")


def _test(args: argparse.Namespace) -> None:
    from wfst_tts.authoring.cases import run_cases
    from wfst_tts.authoring.subject import Subject

    subject = Subject(args.grammar, args.pack)
    tables = args.cases or subject.case_files()
    outcomes = [
        outcome for table in tables for outcome in run_cases(subject.normalizer, table, subject.front_end)
    ]
    for outcome in outcomes:
        if not outcome.right or outcome.ties:
            print(outcome.report())
    wrong, tied = sum(not case.right for case in outcomes), sum(bool(case.ties) for case in outcomes)
    summary = f"{len(outcomes) - wrong} of {len(outcomes)} cases right, {tied} with tied readings"
    if wrong or tied:
        raise GrammarError(summary)
    print(summary)


def _apply(args: argparse.Namespace) -> None:
    from wfst_tts.authoring.subject import Subject
    from wfst_tts.authoring.trace import trace

    text = Input(args).text
    for line in trace(Subject(args.grammar, args.pack).normalizer, text.removesuffix("\n"), args.nbest):
        print(line)


def _draw(args: argparse.Namespace) -> None:
    from wfst_tts.authoring import drawing
    from wfst_tts.authoring.subject import Subject

    subject = Subject(args.grammar, args.pack)
    if args.text is None:
        graph = drawing.machine_graph(*subject.machine(args.rule))
    else:
        graph = drawing.readings_graph(subject.normalizer.pieces(args.text))
    drawing.render(graph, args.output)
    print(f"wrote {args.output}")

"""Loading a user's text-to-text rules: an FST, or a .tsv, .py, .fst, .att or .far file."""

import ast
import contextlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pywrapfst

from wfst_tts.errors import GrammarError, reraising
from wfst_tts.fst import att
from wfst_tts.fst.escaping import escape, text_acceptor
from wfst_tts.text.compiled import Compiled, Members
from wfst_tts.text.normalization.archive import read_far, rule_members
from wfst_tts.text.normalization.pack_rules import SOURCE_SUFFIXES
from wfst_tts.text.normalization.rule_modules import running
from wfst_tts.text.normalization.ruleset import INDEX, RuleSet
from wfst_tts.text.tables import read_source
from wfst_tts.text.user_rules.machines import checked
from wfst_tts.text.user_rules.rewriter import Rewriter

TABLE_SUFFIXES = (".tsv", ".csv", ".txt")
SUFFIXES = (*TABLE_SUFFIXES, ".py", ".fst", ".att", ".far")
USUAL_NAMES = ("rules", "rule", "grammar", "fst")  # looked for where a file has several machines
# Among several taggers or verbalisers, the names of those that cover every class.
PAIR_NAMES = {
    "tagger": ("tokenize_and_classify", "tagger", "classify"),
    "verbaliser": ("verbalize", "verbalizer", "verbaliser", "all"),
}
ANY_TEXT = "Az 09, zA."  # which only a rule for whole texts would accept
MAX_KEY_BYTES = 8 << 20  # with more than this beside it, a script is run each time, not cached
_RULES = "rules."  # before the members of a file's own rule set

Stages = list[tuple[str, pywrapfst.Fst]]


class Grammars(NamedTuple):
    """What rule files hold: stages from text to text, in order, and then `Rule`s, over those of a pack."""

    stages: list[Rewriter]
    rules: RuleSet | None


def load_grammar(grammar: str | os.PathLike[str] | pywrapfst.Fst) -> list[Rewriter]:
    """The stages of a grammar that stands apart from any pack's rules."""
    return load_grammars([grammar], None).stages


def load_grammars(
    grammars: Iterable[str | os.PathLike[str] | pywrapfst.Fst], rules: RuleSet | None
) -> Grammars:
    """The grammars, for use with a pack that has these rules.

    "FILE:NAME,NAME" picks stages from a .far or a .py, and "FILE,FILE" lists several, as sherpa-onnx does.
    """
    stages = []
    for grammar in grammars:
        if isinstance(grammar, pywrapfst.Fst):
            stages.append(Rewriter("the grammar", *checked(grammar, "the grammar")))
            continue
        if not isinstance(grammar, str | os.PathLike):
            raise GrammarError(f"a grammar is a path or a pynini.Fst, not a {type(grammar).__name__}")
        for path, picked in _listed(os.fspath(grammar)):
            more, rules = _load_file(path, picked, rules)
            stages += more
    return Grammars(stages, rules)


def _listed(grammar: str) -> list[tuple[Path, str]]:
    """Each file of a list, with the names picked from it. A file's own name may have commas and colons."""
    items = grammar.split(",")
    files: list[tuple[Path, str]] = []
    while items:
        names = (",".join(items[:count]) for count in range(len(items), 0, -1))
        # Names are picked only by the last item, so that "a.far:A,b.fst" is two files.
        found = (name for name in names if os.path.lexists(name) or _picks_from_file(name))
        name = next(found, items[0])
        del items[: name.count(",") + 1]
        if os.path.lexists(name):
            files.append((Path(name), ""))
        elif ":" in Path(name).name[1:]:
            file, _, picked = name.rpartition(":")
            files.append((Path(file), picked))
        elif name and files and files[-1][1] and not name.lower().endswith(SUFFIXES):
            files[-1] = files[-1][0], f"{files[-1][1]},{name}"
        elif name:
            files.append((Path(name), ""))
    return files or [(Path(grammar), "")]


def _picks_from_file(name: str) -> bool:
    file, _, picked = name.rpartition(":")
    return "," not in picked and os.path.lexists(file)


def _load_file(path: Path, picked: str, base: RuleSet | None) -> Grammars:
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for an overlong name)
        cause = "this is a folder; give a language pack as --pack" if os.path.isdir(path) else "no such file"  # noqa: PTH112
        raise GrammarError(f"{path}: {cause}")

    def build() -> Members:
        stages, rules = _contents(path, picked, base)
        members, index = {_RULES + name: data for name, data in rules.items()}, []
        for number, (name, fst) in enumerate(stages):
            members[str(number)], *kinds = checked(fst, f"{path}:{name}" if name else str(path))
            index.append((name, *kinds))
        return {**members, INDEX: json.dumps([index, bool(rules)]).encode()}

    is_script, base_key = path.suffix.lower() == ".py", base.key if base else ""
    inputs = _script_inputs(path) if is_script else _file_inputs(path)
    if inputs is None:
        data, key = build().__getitem__, os.urandom(16).hex()
    else:
        compiled = Compiled([__name__], [picked, path.suffix, base_key * is_script, *inputs], build)
        data, key = compiled.data, f"{compiled.key} {base_key}"
    index, has_rules = json.loads(data(INDEX))
    if has_rules and base is None:
        raise GrammarError(f"{path}: a Rule gives words, so it cannot be used here; give plain FSTs")
    stages = [
        Rewriter(f"{path}:{name}" if name else str(path), data(str(number)), *kinds)
        for number, (name, *kinds) in enumerate(index)
    ]
    rules = RuleSet(lambda name: data(_RULES + name), key, base, prefix=f"{path}:") if has_rules else base
    return Grammars(stages, rules)


def _file_inputs(path: Path) -> list[Path | str]:
    return [path, *(source for table in att.table_paths(path) for source in (table.name, table))]


def _contents(path: Path, picked: str, base: RuleSet | None) -> tuple[Stages, Members]:
    suffix = path.suffix.lower()
    if suffix in TABLE_SUFFIXES:
        try:
            return [("", _table(path))], {}
        except GrammarError:
            if suffix != ".txt" or not att.ARC_LINE.match(read_source(path)):
                raise
    if suffix == ".py":
        from wfst_tts.text.normalization import compiler

        with compiler.building_on(base), running(path) as module:
            stages, items = _exported(vars(module), picked)
        return stages, compiler.rule_set(items, path) if items else {}
    if suffix == ".far":
        members, index = read_far(path)
        if "rules" in index and "stages" in index:
            stages = [(name, members[name]) for name in index["stages"] if name in members]
            return stages, rule_members(path, members, index)
        if "rules" in index:
            raise GrammarError(f"{path}: these are a language pack's rules; name the file in its pack.toml")
        # Thrax adds "*StringFstSymbolTable", which is no rule.
        rules = {name: fst for name, fst in members.items() if not name.startswith("*")}
        picked = picked or ",".join(index.get("stages", ()))
        names = list(rules) if not picked and _is_cascade(rules) else _chosen(rules, picked, f"{path}: ")
        return [(name, rules[name]) for name in names], {}
    if suffix in (".fst", ".att", ".txt"):
        return [("", _read_fst(path))], {}
    remedy = "compile it with thraxcompiler, and give the .far" if suffix == ".grm" else "rename it"
    raise GrammarError(f"{path}: a grammar is a .tsv, .py, .fst, .att or .far file; {remedy}")


def _is_cascade(rules: Mapping[str, pywrapfst.Fst]) -> bool:
    """Whether a FAR is as sherpa-onnx takes them: several rules of whole texts, none of them the main one."""
    if len(rules) < 2 or any(name.lower() in USUAL_NAMES for name in rules):
        return False
    text = text_acceptor(ANY_TEXT)
    reads_any_text = (
        fst.arc_type() == "standard" and pywrapfst.compose(text, fst).start() >= 0 for fst in rules.values()
    )
    return all(reads_any_text) and not _pair(rules)


def _table(path: Path) -> pywrapfst.Fst:
    """Each row also matches capitalised, as at the start of a sentence, and with a curly apostrophe."""
    import pynini

    from wfst_tts.text.rules import rewrites

    rows = rewrites(path)
    if not rows:
        raise GrammarError(f"{path}: it has no rows; write each as: written <tab> spoken")
    listed = {written for written, _, _ in rows}
    for written, spoken, weight in list(rows):
        forms = {written, written[0].upper() + written[1:]} if written.islower() else {written}
        forms |= {form.replace(old, new) for form in forms for old, new in ("'’", "’'")}
        rows += ((form, spoken, weight) for form in sorted(forms - listed))
    return pynini.string_map(
        [(escape(written), escape(spoken), str(weight)) for written, spoken, weight in rows]
    )


def _read_fst(path: Path) -> pywrapfst.Fst:
    with reraising(ValueError, GrammarError, path):
        return att.parse_machine(path.read_bytes(), path, expect_acceptor=False)


def _exported(names: Mapping[str, Any], picked: str) -> tuple[Stages, list[Any]]:
    """What a script offers: `rules`, or what its `generator_main` exports, or its only FST.

    The second list has the `Rule`s and `SayAs` among its `rules`.
    """
    from wfst_tts.text.rules import Rule, SayAs

    offered = {name: value for name, value in names.items() if isinstance(value, pywrapfst.Fst)}
    if callable(names.get("generator_main")):
        offered = {}
        names["generator_main"](offered)
    elif "rules" in names and not picked:
        rules = names["rules"]() if callable(names["rules"]) else names["rules"]
        items = list(rules) if isinstance(rules, list | tuple) else [rules]
        if not items or not all(isinstance(item, pywrapfst.Fst | Rule | SayAs) for item in items):
            raise GrammarError("`rules` must give a pynini.Fst, a Rule or a SayAs, or a list of them")
        stages = [item for item in items if isinstance(item, pywrapfst.Fst)]
        named = [(f"{number}" if len(stages) > 1 else "", fst) for number, fst in enumerate(stages, 1)]
        return named, [item for item in items if not isinstance(item, pywrapfst.Fst)]
    if not offered:
        raise GrammarError("it defines no FST; set `rules` to one, or to a function that returns one")
    return [(name, offered[name]) for name in _chosen(offered, picked, "")], []


def _chosen(offered: Mapping[str, pywrapfst.Fst], picked: str, place: str) -> list[str]:
    usual = [name for wanted in USUAL_NAMES for name in offered if name.lower() == wanted]
    names = picked.split(",") if picked else usual[:1] or list(offered)
    if len(names) > 1 and not picked:
        names = _pair(offered)
    if not names or not set(names) <= set(offered):
        raise GrammarError(
            f"{place}it holds {', '.join(offered) or 'nothing'}; name the one to use `rules`, "
            "or pick it as FILE:NAME"
        )
    return names


def _pair(offered: Mapping[str, pywrapfst.Fst]) -> list[str]:
    """The tagger and the verbaliser among several machines, or the one that is there; none if in doubt."""
    roles = {}
    for name, fst in offered.items():
        with contextlib.suppress(GrammarError):  # a part of a rule need not be a rule itself
            roles[name] = checked(fst, name).role
    names = []
    for role, usual in PAIR_NAMES.items():
        found = [name for name in roles if roles[name] == role]
        found = [name for name in found if name.lower() in usual] or found
        if len(found) > 1:
            return []
        names += found
    return names


def _script_inputs(script: Path) -> list[Path | str] | None:
    """The files that a script may read: those beside it and those that it names. None if too big."""
    try:
        nodes = ast.walk(ast.parse(script.read_bytes()))
        named = {
            node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)
        }
        files = {path for path in script.parent.iterdir() if path.suffix in SOURCE_SUFFIXES}
        for name in named:
            if name.strip("./") and len(name) < 200 and name.isprintable():
                for path in {script.parent / name, Path(name)}:
                    files.update(path.rglob("*") if path.is_dir() else [path])
        readable = sorted(path for path in files if path.is_file() and os.access(path, os.R_OK))
        if sum(path.stat().st_size for path in readable) > MAX_KEY_BYTES:
            return None
    except (OSError, SyntaxError, ValueError):
        return None  # running it will say what is wrong
    return [script, *(source for path in readable for source in (path.name, path))]

"""The grammar that an author is working on: a rule file, or a language pack."""

from functools import cached_property
from pathlib import Path

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import TokenType
from wfst_tts.runtime.atomic import replacing
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.normalization.archive import write_far
from wfst_tts.text.normalization.pack_rules import CASES_SUFFIX, pack_rules
from wfst_tts.text.normalization.ruleset import RuleEntry, member_names
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.packs.pack import MANIFEST, Pack, bundled_packs
from wfst_tts.text.user_rules.sources import Grammars, load_grammars


class Subject:
    """`grammar` names a pack, or a rule file, after which `pack` reads on."""

    def __init__(self, grammar: str, pack: str | None = None) -> None:
        self._path = Path(grammar)
        is_file = self._path.suffix and self._path.name != MANIFEST and not self._path.is_dir()
        self._own_pack = Pack.load(grammar) if grammar in bundled_packs() or not is_file else None
        if self._own_pack and pack:
            raise GrammarError(f"{grammar} is a language pack itself; leave out --pack")
        self._pack = self._own_pack or pack
        self.name = self._own_pack.folder.name if self._own_pack else self._path.stem

    @cached_property
    def normalizer(self) -> Normalizer:
        return Normalizer(self._pack, [] if self._own_pack else [self._path])

    def front_end(self) -> FrontEnd:
        return FrontEnd(self.normalizer.pack, (), [] if self._own_pack else [self._path])

    def case_files(self) -> list[Path]:
        """The table of cases beside a rule file, or all those in a pack; if it has none, its parent's."""
        if self._own_pack:
            tables = (sorted(pack.folder.rglob(f"*{CASES_SUFFIX}")) for pack in self._own_pack.lineage[::-1])
            place, found = self._own_pack.folder, next(filter(None, tables), [])
        else:
            place = self._path.with_name(self.name + CASES_SUFFIX)
            found = [place] if place.is_file() else []
        if not found:
            _ = self.normalizer  # a mistake in the grammar itself matters more
            raise GrammarError(
                f"{place}: no test cases; write rows of written <tab> spoken in a *{CASES_SUFFIX} file"
            )
        return found

    def compile(self, output: Path) -> list[str]:
        """Writes a FAR, and returns the names of its rules."""
        if self._own_pack:
            whole = pack_rules(self._own_pack)
            machines = {name: whole.machine(name) for name in member_names(whole.rules, whole.say_as)}
            write_far(output, machines, {"rules": whole.rules, "say_as": whole.say_as})
            return [rule.name for rule in whole.rules]
        stages = {name: fst for name, (fst, _) in self._stages().items()}
        rules, machines = self._own_rules()
        say_as = [name.removeprefix("say-as.") for name in machines if name.startswith("say-as.")]
        index = {"rules": rules, "say_as": say_as} if machines else {}
        write_far(output, stages | machines, {"stages": list(stages), **index})
        return [*stages, *(rule.name for rule in rules)]

    def compile_for_whole_texts(self, output: Path) -> list[str]:
        """Writes the rules for kaldifst and sherpa-onnx, as one .fst or as a FAR of the stages in order."""
        from wfst_tts.authoring.whole_text import cascade, whole_text

        if self._own_pack:
            raise GrammarError(
                f"{self.name} is a language pack, whose contexts and ranks are applied as it runs; only a "
                "rule file can be written as a rule for whole texts"
            )
        if self._own_rules()[1]:
            raise GrammarError(
                f"{self._path}: a Rule's contexts and rank are applied as it runs, so it cannot be written "
                "as a rule for whole texts; compile it to a plain .far"
            )
        stages = [whole_text(stage, self._alone.endings) for stage in self._grammars.stages]
        if output.suffix.lower() == ".fst":
            with replacing(output) as file:
                file.write(cascade(stages).write_to_string())
            return ["rules"]
        # A FAR is read in the order of its names.
        names = [f"stage{number:0{len(str(len(stages)))}}" for number in range(1, len(stages) + 1)]
        write_far(output, dict(zip(names, stages, strict=True)), index=None)
        return names

    def machine(self, name: str | None) -> tuple[pywrapfst.Fst, TokenType]:
        """The machine with this name, which may be left out if there is only one."""
        if self._own_pack:
            rules = pack_rules(self._own_pack)
            known = member_names(rules.rules, rules.say_as)
            return rules.machine(self._one_of(name, [rule.name for rule in rules.rules], known)), "byte"
        stages, (own, machines) = self._stages(), self._own_rules()
        name = self._one_of(name, [*stages, *(rule.name for rule in own)], [*stages, *machines])
        return stages.get(name) or (machines[name], "byte")

    @cached_property
    def _alone(self) -> Normalizer:
        return Normalizer(self._pack)

    @cached_property
    def _grammars(self) -> Grammars:
        return load_grammars([self._path], self._alone.rules)

    def _own_rules(self) -> tuple[list[RuleEntry], dict[str, pywrapfst.Fst]]:
        """A rule file's `Rule`s and their machines, under the names that it gave them."""
        own = self._grammars.rules
        if own is None or own is self._alone.rules:
            return [], {}
        rules = [rule._replace(name=rule.name.removeprefix(own.prefix)) for rule in own.own]
        names = member_names(own.own, own.own_say_as)
        return rules, {name.removeprefix(own.prefix): own.machine(name) for name in names}

    def _stages(self) -> dict[str, tuple[pywrapfst.Fst, TokenType]]:
        stages = self._grammars.stages
        names = (
            [f"stage{number}" for number in range(1, len(stages) + 1)]
            if stages[1:]
            else ["rules"][: len(stages)]
        )
        return {name: (stage.fst, stage.token_type) for name, stage in zip(names, stages, strict=True)}

    def _one_of(self, name: str | None, rules: list[str], known: list[str]) -> str:
        if name is None and len(rules) == 1:
            return rules[0]
        if name is None or name not in known:
            raise GrammarError(f"{self.name}: choose a --text, or a --rule among: {', '.join(sorted(rules))}")
        return name

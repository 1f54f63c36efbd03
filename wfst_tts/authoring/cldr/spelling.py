"""CLDR's rules for spelling numbers, as the rows of a pack's table."""

import re
from collections.abc import Callable, Iterable, Iterator
from importlib.resources import files
from itertools import pairwise
from xml.etree import ElementTree

from wfst_tts.errors import GrammarError
from wfst_tts.text.numerals.notation import BELOW_ONE, DECIMAL, NEGATIVE, UNSPELLED
from wfst_tts.text.numerals.transducers import LONGEST

Rules = dict[str, str]  # what is spoken, by the number that the rule is from
PluralRule = Callable[[int], str]

COUNTING = "numbering"  # the set for a number that counts no noun
TWO_DIGITS = "two-digits"  # a set of our own, which says the zero of "05"
SPELLOUT, ORDINAL_ENDINGS = "SpelloutRules", "OrdinalRules"  # the groups of sets
SOFT_HYPHEN = "\xad"
# Their soft hyphens also cut inside words, as in "vent-uno", so a word ends only before a remainder.
BOUND_STEMS = ("el", "es", "it", "ka", "vec")
# The set whose rule for decimals is used, where the counting set's does not agree with its own noun.
DECIMAL_SETS = {"ru": "cardinal-feminine"}
# What CLDR writes for the eye, as a part of a compound or with older letters, and what dictionaries have.
RESPELLINGS = {
    "el": {"χίλιάδες": "χιλιάδες"},
    "ja": {"・": "点"},
    "nl": {"ën": "en", "<<>%2d": "<< >%2d"},
    "ro": {"ş": "ș", "ţ": "ț"},
}

_PLURAL = re.compile(r"\$\(cardinal,(.*?)\)\$")
_REFERENCE = re.compile(r"%([\w-]+)")
_NO_WORDS = re.compile(r"ERROR|[<>=][#0][#0,.]*[<>=]")


def spelled_locales() -> list[str]:
    """The locales that have a file of rules."""
    names = (file.name.removesuffix(".xml") for file in (files("unicode_rbnf") / "rbnf").iterdir())
    return sorted(name for name in names if name != "root")


def read_sets(locale: str, group: str = SPELLOUT) -> dict[str, Rules]:
    """A locale's own rule sets, with ASCII for the arrows and without the common prefix of their names."""
    root = ElementTree.fromstring((files("unicode_rbnf") / "rbnf" / f"{locale}.xml").read_bytes())
    return {
        rules.attrib["type"].removeprefix("spellout-"): {
            _start(rule.attrib["value"], rule.get("radix", "")): _plain(rule.text or "") for rule in rules
        }
        for rules in root.iterfind(f"rbnf/rulesetGrouping[@type='{group}']/ruleset")
    }


def parse_set(rules: str) -> Rules:
    """A set in ICU's notation, "1: first; second; 10: tenth", where a rule without a number is the next."""
    parsed, start = {}, -1
    for rule in rules.split(";"):
        number, _, spoken = rule.rpartition(":")
        start = int(number or start + 1)
        parsed[str(start)] = spoken.strip()
    return parsed


def spelling_rows(
    sets: dict[str, Rules], wanted: Iterable[str], language: str, point: str, plural: PluralRule
) -> Iterator[tuple[str, str, str]]:
    """The rows of the counting set, the `wanted` ones and all that they refer to, with this decimal point."""
    zero = _in_words(_zero(sets, COUNTING), language)
    sets = sets | {TWO_DIGITS: {"0": f"{zero} =%{COUNTING}=", "10": f"=%{COUNTING}="}}
    decimals = ("x,x", DECIMAL) if point == "," else (DECIMAL, "x,x")
    special = {
        NEGATIVE: _inherited(sets, COUNTING, (NEGATIVE,)),
        DECIMAL: _inherited(sets, DECIMAL_SETS.get(language, COUNTING), decimals),
        BELOW_ONE: _inherited(sets, COUNTING, (BELOW_ONE,)),
    }
    names = list(dict.fromkeys([COUNTING, *wanted]))
    for name in names:
        rules = {start: spoken for start, spoken in special.items() if spoken and name == COUNTING}
        for start, spoken in _with_gaps_filled(sets[name]).items():
            if re.fullmatch(rf"\d{{1,{LONGEST}}}(/\d+)?", start):
                rules[start] = spoken
        for start, spoken in rules.items():
            spoken = _PLURAL.sub(lambda forms: f"<%{_plural_set(sets, forms[1], plural)}<", spoken)
            spoken = UNSPELLED if _NO_WORDS.search(spoken) else _in_words(spoken, language)
            names += [other for other in dict.fromkeys(_REFERENCE.findall(spoken)) if other not in names]
            # A table's cells are trimmed, so a space at either end needs a mark beyond it.
            yield name, start, "'" * spoken.startswith(" ") + spoken + ";" * (spoken[-1:] in ("", " "))


def _zero(sets: dict[str, Rules], name: str) -> str:
    other = re.fullmatch(r"=%([\w-]+)=", sets[name]["0"])
    return _zero(sets, other[1]) if other else sets[name]["0"]


def _start(base: str, radix: str) -> str:
    radix = radix.replace(",", "")
    if re.fullmatch(r"1[1-9]0", radix):
        radix = "1000"  # Zulu's "11000/110" would read 11110 as 11000
    return f"{base}/{radix}" if radix else base


def _plain(rule: str) -> str:
    rule = rule.removesuffix(";").removeprefix("'").replace("←", "<").replace("→", ">")
    return re.sub("%+(spellout-)?", "%", rule)


def _inherited(sets: dict[str, Rules], name: str, kinds: tuple[str, ...]) -> str:
    """A set's rule of one of these kinds, or that of the set which it hands its numbers to."""
    spoken = next((sets[name][kind] for kind in kinds if kind in sets[name]), "")
    for rule in [spoken] if spoken else [sets[name].get(start, "") for start in "01"]:
        if other := re.fullmatch(r"=%([\w-]+)=", rule):
            return _inherited(sets, other[1], kinds)
    if name == COUNTING or NEGATIVE in kinds:
        return spoken
    return re.sub(r"(?<![\w<>])([<>])\1", rf"\1%{name}\1", spoken, flags=re.ASCII)


def _with_gaps_filled(rules: Rules) -> Rules:
    """The rules, with one added after any that names a single thousand or million but covers several.

    Slovenian's would say "two thousand" for 3000, and Zulu's end at 19000. Such numbers go to the next rule
    if it says the quotient, and otherwise have no words.
    """
    filled: Rules = {}
    for (start, spoken), (following, next_spoken) in pairwise([*rules.items(), (f"{10**LONGEST}", "")]):
        filled[start] = spoken
        base, _, radix = start.partition("/")
        if base.isdigit() and int(base) >= 1000 and ">" in spoken and not re.search("[<=]", spoken):
            stop = int(base) + int(radix or 10 ** (len(base) - 1))
            if (limit := following.partition("/")[0]).isdigit() and stop < int(limit):
                filled[str(stop)] = next_spoken if "<" in next_spoken else UNSPELLED
    return filled


def _in_words(spoken: str, language: str) -> str:
    """The rule with its compounds cut into words, which a dictionary is likelier to have."""
    if language in BOUND_STEMS:
        spoken = spoken.replace(f"[{SOFT_HYPHEN}", "[ ").replace(SOFT_HYPHEN, "")
    for written, said in RESPELLINGS.get(language, {}).items():
        spoken = spoken.replace(written, said)
    return re.sub(f"[{SOFT_HYPHEN}\u200b]", " ", spoken)


def _plural_set(sets: dict[str, Rules], listed: str, plural: PluralRule) -> str:
    """Adds a set that gives each number its form of a noun, from "one{...}other{...}", and names it."""
    forms = dict(re.findall(r"(\w+)\{(.*?)\}", listed))
    nouns = [forms.get(plural(number), forms["other"]) for number in range(1200)]
    if nouns[200:] != nouns[100:-100]:
        raise GrammarError(
            f"the plural of {forms['other']!r} depends on more than a number's last two digits"
        )
    name = "-".join(re.findall(r"\w+", f"plural {nouns[1]} {forms['other']}"))
    sets[name] = _runs(nouns[:100]) | {"100": ">>"}
    if nouns[:100] != nouns[100:200]:
        sets[name]["100"], sets[f"{name}-after-100"] = f">%{name}-after-100>", _runs(nouns[100:200])
    return name


def _runs(nouns: list[str]) -> Rules:
    """The rules that give the numbers below a hundred these nouns."""
    if len(set(nouns[20:])) > 1 and nouns[20:] == nouns[:10] * 8:
        nouns = [*nouns[:20], ">>"]
    return {str(number): noun for number, noun in enumerate(nouns) if not number or noun != nouns[number - 1]}

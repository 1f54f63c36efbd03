"""As much of CSS as decides whether text is seen, and whether it stands apart from its neighbours."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from selectolax.lexbor import LexborHTMLParser, SelectolaxError

MOST_STYLE_RULES = 2000  # each is matched against the whole page
HIDING = ("none", "hidden", "collapse")

_DECLARATION = re.compile(r"(?<![\w-])(display|visibility|float|position)\s*:\s*([\w-]+)")
_ALWAYS = re.compile(r"(?i)@media(\s*|(.*,)?\s*(only\s+)?(all|screen)\s*(,.*)?)|@layer.*")

Styles = dict[int, dict[str, str]]  # values by property, for each element's `mem_id`


def styles(page: LexborHTMLParser, sheet: Callable[[str], str]) -> Styles:
    """The last rule for an element wins, and its own style over them all. `sheet` gives a linked sheet."""
    rules = (
        rule
        for node in page.css("style, link[rel=stylesheet i]")
        for rule in _rules(node.text() or sheet(node.attrs.get("href") or ""), node.attrs.get("media") or "")
    )
    found: Styles = {}
    for selector, declared in islice(rules, MOST_STYLE_RULES):
        with suppress(SelectolaxError):  # a browser, too, ignores a selector that it does not know
            for node in page.css(selector.replace("epub|", "epub\\:")):
                found.setdefault(node.mem_id, {}).update(declared)
    for node in page.css("[style]"):
        found.setdefault(node.mem_id, {}).update(_DECLARATION.findall((node.attrs["style"] or "").lower()))
    return found


def stands_apart(style: dict[str, str]) -> bool:
    is_block = style.get("display") in ("block", "list-item", "table-cell", "flex")
    return is_block or style.get("float") in ("left", "right") or style.get("position") == "absolute"


def _rules(sheet: str, media: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Selectors and their declarations. A rule that holds on only some devices may reveal, but not hide."""
    opened = [f"@media {media}"]
    parts = re.split(r"([{}])", re.sub(r"(?s)/\*.*?(\*/|\Z)|<!--|-->|<!\[CDATA\[|\]\]>", "", sheet))
    for text, brace in zip(parts[::2], parts[1::2], strict=False):
        if brace == "{":
            opened.append(text.rpartition(";")[2].strip())
        elif len(opened) > 1 and not (selector := opened.pop()).startswith("@"):
            declared = dict(_DECLARATION.findall(text.lower()))
            if declared and (conditions := [each for each in opened if not _ALWAYS.fullmatch(each)]):
                is_print = any("print" in each for each in conditions)
                declared = {
                    name: value for name, value in declared.items() if not is_print and value not in HIDING
                }
            if declared:
                yield selector, declared

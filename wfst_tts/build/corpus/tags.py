"""Transcribers' tags for sounds that are not words, such as [laughs], <noise>, {spn} and (coughs)."""

import re

from wfst_tts.build.corpus.recordings import some_of

_INSIDE = r"[^\[\]<>{}()*\n]{1,40}"
_BRACKETED = re.compile(rf"\[+{_INSIDE}\]+|<(?! ){_INSIDE}(?<! )>|\{{{_INSIDE}\}}|\+\+\w+\+\+")
# These also hold asides and emphasis, which are spoken, so only the usual tags are taken from them.
_ASIDE = re.compile(rf"\(+({_INSIDE})\)+|\*({_INSIDE})\*")
_EVENT = re.compile(
    r"""(?ix) ((a|long|short|soft|loud|heavy|deep|background|lip|all|both|he|she) [ _-])* (
      (laugh|cough|sigh|sniff|gasp|groan|grunt|yawn|click|smack|breath|whisper|swallow|clap|cheer|sob)(s|ing)?
    | (chuckl|giggl|sneez|sniffl|inhal|exhal|breath|paus|mumbl|nois)(e|es|ing) | clear(s|ing)\ (\w+\ )?throat
    | laughter | applause | music | silence | static | crosstalk | inaudible | unintelligible | spn | unk
    ) (\ \w+ly)? [.!]?"""
)


def without_tags(text: str) -> tuple[str, list[str]]:
    """The text, and what the user should know of how its brackets were read."""
    tags, asides = _BRACKETED.findall(text), []

    def spoken(match: re.Match[str]) -> str:
        inside = (match[1] or match[2]).strip()
        if _EVENT.fullmatch(inside):
            tags.append(match[0])
            return ""
        if match[1] and inside.isalpha():
            asides.append(match[0])
        return match[0]

    text = _ASIDE.sub(spoken, _BRACKETED.sub(" ", text))
    remarks = (
        (tags, "taken for sounds and not words: {}"),
        (asides, "taken as spoken: {}; put a sound in square brackets"),
    )
    said = [remark.format(some_of(list(dict.fromkeys(found)))) for found, remark in remarks if found]
    return re.sub(r" +(?=[ ,.;:!?])", "", text).strip() if tags else text, said

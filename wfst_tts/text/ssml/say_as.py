"""The kinds and formats of say-as, as vendors write them, put in the forms that a pack reads."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.spans import Reading

Readings = tuple[Reading, ...]

_SYNONYMS = {
    "number": "cardinal",
    "number_digit": "digits",
    **dict.fromkeys(("alphanumeric", "letters", "spell"), "characters"),
}
_SPOKEN_ORDERS = {"1": "dmy", "2": "mdy"}  # by Google's `detail`
_UNITS = {"h": "h", "m": "min", "s": "s", "ms": "ms"}  # SI's symbols, for a pack's `unit`
_PRIMED = re.compile(r"""(\d+) ?['′](?: ?(\d+) ?(?:"|″|'')?)?|(\d+) ?(?:"|″|'')""")
_CLOCK = re.compile(r"(\d\d??)(?:[:.h ]?(\d\d)(?:[:. ]?(\d\d))?)? ?(?:([ap])\.? ?m\b\.?)?( ?[a-z]+)?", re.I)


def say_as(normalizer: Normalizer, text: str, attributes: Mapping[str, str]) -> Readings:
    """The readings of `text`; none if it does not fit its kind and format."""
    kind, format, detail = (
        attributes.get(key, "").strip().lower() for key in ("interpret-as", "format", "detail")
    )
    known, text = normalizer.rules.say_as, fold(text)
    if not detail and f"{kind}:{format}" in known and (readings := normalizer.say_as(text, kind, format)):
        return readings
    if kind not in known:
        kind = format if kind == "number" and format in known else _SYNONYMS.get(kind, kind)
    if kind == "date" and any(name.startswith("date:") for name in known):
        return _date(normalizer, text, format, detail)
    if kind == "time":
        return _time(normalizer, text, format, detail) or normalizer.say_as(text, kind, format)
    if kind == "duration" and kind not in known:
        return _duration(normalizer, text, format)
    return normalizer.say_as(text, kind, format)


def _date(normalizer: Normalizer, text: str, format: str, detail: str) -> Readings:
    if not format and re.fullmatch(r"[\d?]{8}|[\d?]{4}(-[\d?]{2}){2}", text):
        format = "yyyymmdd"
    if not format or any(map(str.isalpha, text)):
        return normalizer.say_as(text, "date")
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text) and not format.startswith("y"):
        format = "ymd"
    codes = re.findall("y+|m+|d+", format)
    values = re.findall(r"[\d?]+", text)
    if len(values) == 1 < len(codes):
        # A year takes what the two figures of each other field leave.
        widths = [len(text) - 2 * (len(codes) - 1) if code[0] == "y" else 2 for code in codes]
        edges = list(accumulate(widths, initial=0))
        values = [text[start:end] for start, end in pairwise(edges)] * (edges[-1] == len(text))
    fields = {code[0]: value for code, value in zip(codes, values, strict=False)}
    if not len(fields) == len(codes) == len(values):
        return ()
    fields = {code: value for code, value in fields.items() if set(value) != {"?"}}
    for wanted in _SPOKEN_ORDERS.get(detail, ""), "".join(fields), "mdy":
        order = "".join(code for code in wanted if code in fields)
        if f"date:{order}" in normalizer.rules.say_as:
            return normalizer.say_as("-".join(fields[code] for code in order), "date", order)
    return ()


def _time(normalizer: Normalizer, text: str, format: str, detail: str) -> Readings:
    """A time of day, or Polly's minutes and seconds."""
    if primed := _PRIMED.fullmatch(text):
        return _amounts(normalizer, [(primed[1] or "0", "m"), (primed[2] or primed[3] or "0", "s")])
    if re.fullmatch(r"m+\W?s+", format):
        return _duration(normalizer, text, format)
    if not (clock := _CLOCK.fullmatch(text)) or int(clock[1]) > 24 or int(clock[3] or 0) > 59:
        return ()
    hour, minutes, seconds, half, zone = int(clock[1]), *clock.groups("")[1:]
    if detail == "1" and half and hour <= 12:
        hour, half = hour % 12 + 12 * (half in "pP"), ""
    elif not half and ((detail == "2" and "24" in format) or ("12" in format and not 0 < hour <= 12)):
        hour, half = (hour - 1) % 12 + 1, "ap"[hour % 24 >= 12]
    written = f"{hour}:{minutes or '00'}{half and half.lower() + 'm'}{zone}"
    time = normalizer.say_as(written, "time", format)
    if not int(seconds or 0):
        return time
    return _listed(normalizer, [time, _amounts(normalizer, [(seconds, "s")])])


def _duration(normalizer: Normalizer, text: str, format: str) -> Readings:
    values = text.replace(" ", "").split(":")
    # Google parts the fields, and "ms" is then milliseconds. Azure's "ms" is minutes and seconds.
    fields = re.findall("ms|h+|m+|s+" if ":" in format or len(values) == 1 else "h+|m+|s+", format or "hms")
    units = [field if field == "ms" else field[0] for field in fields][: None if format else len(values)]
    if len(units) != len(values) or not all(re.fullmatch(r"\d{1,9}(\.\d+)?", value) for value in values):
        return ()
    return _amounts(normalizer, list(zip(values, units, strict=True))) if format or values[1:] else ()


def _amounts(normalizer: Normalizer, amounts: Sequence[tuple[str, str]]) -> Readings:
    """Those that are not zero, or else the last."""
    said = [amount for amount in amounts if float(amount[0])] or amounts[-1:]
    written = (f"{re.sub(r'^0+(?=[0-9])', '', value)} {_UNITS[unit]}" for value, unit in said)
    return _listed(normalizer, [normalizer.say_as(each, "unit") for each in written])


def _listed(normalizer: Normalizer, items: Sequence[Readings]) -> Readings:
    """The first reading of each, with the pack's word for "&" before the last."""
    if not all(items):
        return ()
    words = [word for readings in items[:-1] for word in readings[0].words]
    if words:
        words += (word for sentence in normalizer.sentences("&") for word in sentence.first_choice())
    return (Reading((*words, *items[-1][0].words)),)

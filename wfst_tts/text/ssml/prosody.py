"""The values of SSML's prosody, emphasis and break attributes. A bad value raises ValueError."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wfst_tts.linguistic.lattice import Style

RATES = {"x-slow": 0.6, "slow": 0.8, "medium": 1.0, "fast": 1.25, "x-fast": 1.6, "default": 1.0}
SEMITONES = {"x-low": -4, "low": -2, "medium": 0, "high": 2, "x-high": 4, "default": 0}
VOLUMES = {
    "silent": 0.0,
    "x-soft": 0.25,
    "soft": 0.5,
    "medium": 1.0,
    "loud": 1.4,
    "x-loud": 2.0,
    "default": 1.0,
}
BREAK_SECONDS = {"none": 0.0, "x-weak": 0.06, "weak": 0.12, "medium": 0.3, "strong": 0.5, "x-strong": 0.9}
EMPHASES = {"strong": 1.5, "moderate": 1.0, "none": -0.5, "reduced": -1.0}  # "none" is merely unaccented
LIMITS = {"rate": (0.25, 4.0), "pitch": (0.5, 2.0), "volume": (0.0, 4.0), "hertz_shift": (-200.0, 200.0)}
HERTZ_LIMITS = 40.0, 600.0

LEAST_PERCENTAGE = 20  # of a rate, in Polly; a smaller one can only be a change, as in Azure
MOST_BARE_SECONDS = 20  # a greater time with no unit is in milliseconds

_QUANTITY = re.compile(r"([+-]?)([0-9]{1,9}\.?[0-9]*|\.[0-9]+) ?([a-z%]*)")
_LARGEST_STEP = 200  # semitones or decibels; far outside LIMITS, and safe to raise to a power


def with_prosody(style: Style, attributes: Mapping[str, str], azure: bool = False) -> Style:
    """A signed value changes the enclosing style, as does any percentage in a document for Azure.

    Any other is measured from the voice's own.
    """
    if "rate" in attributes:
        style = replace(style, rate=_rate(attributes["rate"].strip().lower(), style.rate, azure))
    if "pitch" in attributes:
        style = _with_pitch(style, attributes["pitch"].strip().lower())
    if "volume" in attributes:
        style = replace(style, volume=_volume(attributes["volume"].strip().lower(), style.volume, azure))
    return style


def with_emphasis(style: Style, level: str) -> Style:
    if level not in EMPHASES:
        raise ValueError(f"level is one of {', '.join(EMPHASES)}, not {level!r}")
    return replace(style, emphasis=EMPHASES[level])


def within_limits(style: Style) -> Style:
    """The nearest style that can be spoken."""
    values: dict[str, Any] = {
        name: min(max(getattr(style, name), low), high) for name, (low, high) in LIMITS.items()
    }
    hertz = None if style.hertz is None else min(max(style.hertz, HERTZ_LIMITS[0]), HERTZ_LIMITS[1])
    return replace(style, hertz=hertz, **values)


def seconds(time: str) -> float:
    sign, number, unit = _quantity(time.strip().lower())
    if sign == "-" or unit not in ("s", "ms", ""):
        raise ValueError(f'time is a length such as "250ms" or "1.5s", not {time!r}')
    return number / 1000 if unit == "ms" or (not unit and number > MOST_BARE_SECONDS) else number


def break_seconds(attributes: Mapping[str, str]) -> float:
    if "time" in attributes:
        return seconds(attributes["time"])
    strength = attributes.get("strength", "medium").strip().lower()
    if strength not in BREAK_SECONDS:
        raise ValueError(f"strength is one of {', '.join(BREAK_SECONDS)}, not {strength!r}")
    return BREAK_SECONDS[strength]


def _rate(value: str, current: float, azure: bool) -> float:
    sign, number, unit = _quantity(value)
    if unit == "%":
        return current * (1 + number / 100) if sign or azure or number < LEAST_PERCENTAGE else number / 100
    if unit == "" and not sign:
        return number
    if value not in RATES:
        raise ValueError(f'rate is a percentage such as "80%", or one of {", ".join(RATES)}, not {value!r}')
    return RATES[value]


def _with_pitch(style: Style, value: str) -> Style:
    sign, number, unit = _quantity(value)
    if unit == "hz" and sign:
        return replace(style, hertz_shift=style.hertz_shift + number / style.pitch)
    if unit == "hz":
        return replace(style, pitch=1.0, hertz=number, hertz_shift=0.0)
    if unit == "st":
        return replace(style, pitch=style.pitch * 2 ** (min(number, _LARGEST_STEP) / 12))
    if unit == "%":
        return replace(style, pitch=style.pitch * (1 + number / 100))
    if value not in SEMITONES:
        raise ValueError(
            f'pitch is such as "200Hz", "+2st" or "-10%", or one of {", ".join(SEMITONES)}, not {value!r}'
        )
    return replace(style, pitch=2 ** (SEMITONES[value] / 12), hertz=None, hertz_shift=0.0)


def _volume(value: str, current: float, azure: bool) -> float:
    sign, number, unit = _quantity(value)
    if unit == "db":
        return current * 10 ** (min(number, _LARGEST_STEP) / 20)
    if unit == "%" and (sign or azure or not number):
        return current * (1 + number / 100)
    if unit in ("", "%"):
        return current * bool(sign) + number / 100  # SSML 1.0's scale
    if value not in VOLUMES:
        raise ValueError(f'volume is such as "+6dB", or one of {", ".join(VOLUMES)}, not {value!r}')
    return VOLUMES[value]


def _quantity(value: str) -> tuple[str, float, str | None]:
    """The sign as written, the signed number and the unit, which is None if `value` is no quantity."""
    match = _QUANTITY.fullmatch(value)
    return (match[1], float(match[1] + match[2]), match[3]) if match else ("", 0.0, None)

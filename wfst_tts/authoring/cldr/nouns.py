"""CLDR's names of units, currencies and scales in their plural forms, as the rows of a pack's tables."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from babel import Locale, localedata
from babel.core import get_global, parse_locale
from babel.numbers import get_currency_name, get_currency_unit_pattern, get_territory_currencies

from wfst_tts.authoring.cldr.plurals import examples
from wfst_tts.authoring.cldr.usage import LocaleUsage
from wfst_tts.text.normalization.characters import fold

NUMBER = "{0}"
# CLDR's units, with the signs that every language may use. Those with none are only read written out.
UNITS = {
    "concentr": {"percent": "%", "permille": "‰"},
    "temperature": {"celsius": "°C ºC", "fahrenheit": "°F"},
    "angle": {"degree": "°"},
    "length": {"kilometer": "km", "meter": "m", "centimeter": "cm", "millimeter": "mm", "nanometer": "nm"},
    "area": {
        "square-kilometer": "km² km2",
        "square-meter": "m² m2",
        "square-centimeter": "cm² cm2",
        "hectare": "ha",
    },
    "volume": {
        "cubic-meter": "m³ m3",
        "cubic-centimeter": "cm³ cm3",
        "liter": "l L",
        "deciliter": "dl dL",
        "centiliter": "cl cL",
        "milliliter": "ml mL",
    },
    "mass": {"tonne": "t", "kilogram": "kg", "gram": "g", "milligram": "mg", "microgram": "µg μg"},
    "duration": {"hour": "h", "minute": "min", "second": "s", "millisecond": "ms"}
    | dict.fromkeys(("day", "week", "month", "year"), ""),
    "speed": {"kilometer-per-hour": "km/h", "meter-per-second": "m/s", "mile-per-hour": "mph"},
    "power": {"watt": "W", "kilowatt": "kW", "megawatt": "MW", "gigawatt": "GW"},
    "energy": {"kilowatt-hour": "kWh", "kilocalorie": "kcal", "kilojoule": "kJ"},
    "electric": {"volt": "V", "milliampere": "mA"},
    "frequency": {"hertz": "Hz", "kilohertz": "kHz", "megahertz": "MHz", "gigahertz": "GHz"},
    "pressure": {"hectopascal": "hPa"},
    "digital": {"kilobyte": "kB KB", "megabyte": "MB", "gigabyte": "GB", "terabyte": "TB"},
}
# The currencies that a pack has beside its country's, with their signs.
CURRENCIES = {"EUR": "€", "USD": "$ US$", "GBP": "£", "JPY": "¥", "INR": "₹", "RUB": "₽", "KRW": "₩"}
CURRENCIES |= {"TRY": "₺", "UAH": "₴", "ILS": "₪", "BRL": "R$"}
CURRENCIES |= dict.fromkeys(("CHF", "CNY", "CAD", "AUD", "MXN", "SEK", "NOK", "DKK", "PLN", "CZK", "HUF"), "")
WITHOUT_CENTS = ("JPY", "KRW")
SCALES = ("1000", "1000000", "1000000000")
COUNTING = ("cardinal-masculine", "cardinal-common", "cardinal")  # the first that a locale has

Forms = dict[str, str]  # a pattern for each plural form


class NounEntry(NamedTuple):
    """A noun, before it has a gender."""

    name: str
    signs: list[str]
    forms: Forms
    cents: str = ""


def noun_tables(locale: Locale, usage: LocaleUsage, sets: Container[str]) -> dict[str, list[list[str]]]:
    """Each table by its name, with its header. A sign is given to the first row that has it."""
    plurals, taken = list(examples(locale)), set(usage.words.split())
    usual = usage.counting or next((name for name in COUNTING if name in sets), "")
    tables = {}
    for table, entries in ("units", _units), ("currencies", _currencies), ("scales", _scales):
        rows = [["name", "written", "set", *plurals, "cents"]]
        for name, signs, forms, cents in entries(locale, usage):
            forms = {form: _plain(pattern) for form, pattern in forms.items() if _is_words(pattern)}
            if "other" not in forms:
                continue
            said = {form: forms.get(form, forms["other"]) for form in plurals}
            if usage.millions and "many" in said and table != "scales":
                said["many"] = _after_millions(said["other"], usage.millions)
            signs = [sign for sign in dict.fromkeys(map(fold, signs)) if not (sign in taken or " " in sign)]
            taken.update(signs)
            if table == "units":  # in Macedonian, the sign of the denar is the word for a day
                taken.update(map(_noun, said.values()))
            singular = _noun(said.get("one", said["other"])).lower()
            head = singular.split()[0] if "-per-" in name else singular
            genders = [gender for gender, nouns in usage.genders.items() if re.search(nouns, head)]
            rows.append([name, " ".join(signs), [usual, *genders][-1], *said.values(), cents])
        tables[table] = rows if table == "currencies" else [row[:-1] for row in rows]
    return tables


def _units(locale: Locale, usage: LocaleUsage) -> Iterator[NounEntry]:
    patterns = locale._data["unit_patterns"]  # Babel's functions would put a number in each
    root = localedata.load("root")["unit_patterns"]  # whose signs stand in for the names that a locale lacks
    for kind, units in UNITS.items():
        for name, common in units.items():
            lengths = patterns.get(f"{kind}-{name}", {})
            long, short = ({**lengths.get(length, {})} for length in ("long", "short"))
            forms = _given(usage, name) or long
            signs = common.split()
            unnamed = [*signs, *map(_noun, root[f"{kind}-{name}"]["short"].values())]
            if "other" not in forms or _noun(forms["other"]) in unnamed:
                continue
            words = {_noun(pattern) for pattern in forms.values()}
            for form, pattern in short.items():
                if common and form != "per" and pattern.count(NUMBER) == 1 and _noun(pattern) not in words:
                    signs.append(_noun(pattern).removesuffix(".") + NUMBER * pattern.endswith(NUMBER))
            if name == "percent" and locale.percent_formats[None].pattern.startswith("%"):
                signs.append(f"%{NUMBER}")
            yield NounEntry(name, signs + usage.written.get(name, "").split(), forms)


def _currencies(locale: Locale, usage: LocaleUsage) -> Iterator[NounEntry]:
    """A row for each code, with its full name, and before it one for its signs, with the everyday name."""
    likely = get_global("likely_subtags")
    territory = (
        locale.territory or parse_locale(likely.get(str(locale), likely.get(locale.language, "und")))[1]
    )
    own = get_territory_currencies(territory or "")[:1]
    stands_first = fold(locale.currency_formats["standard"].pattern).strip().startswith("¤")
    for code in dict.fromkeys([*own, *CURRENCIES]):
        if code not in locale.currencies and code not in usage.names:
            continue
        symbol = _plain(locale.currency_symbols.get(code, code))
        signs = [sign for sign in (symbol, *CURRENCIES.get(code, "").split()) if sign != code]
        everyday = [sign for sign in signs if code in own or len(sign) == 1]
        full = [code, *(sign for sign in signs if sign not in everyday)]
        cents = usage.coins.get(code, usage.cents * (code not in WITHOUT_CENTS))
        forms = _currency_forms(locale, code)
        short = _given(usage, code) or (_shortened(locale, code) if everyday or code in own else forms)
        written = [*_either_side(everyday, stands_first), *usage.written.get(code, "").split()]
        if short != forms:
            yield NounEntry(f"{code}-short", written, short, cents)
            written = []
        yield NounEntry(code, written + _either_side(full, True), forms, cents)
    for coin in dict.fromkeys(usage.coins.values()):
        yield NounEntry(coin, usage.written.get(coin, "").split(), _given(usage, coin))


def _either_side(signs: Iterable[str], words_stand_first: bool) -> list[str]:
    """After the number, and before it too unless the sign is a word that the locale puts after it."""
    first = (sign for sign in signs if words_stand_first or not sign.rstrip(".").isalpha())
    return [*(sign.removesuffix(".") for sign in signs), *(sign + NUMBER for sign in first)]


def _currency_forms(locale: Locale, code: str) -> Forms:
    return {
        form: get_currency_unit_pattern(code, number, locale).replace(
            "{1}", get_currency_name(code, number, locale)
        )
        for form, number in examples(locale).items()
    }


def _shortened(locale: Locale, code: str) -> Forms:
    """The name without its country: the word that its namesakes share, or the one unlike the country's."""
    numbers, english = examples(locale), Locale("en").currencies

    def split(currency: str, number: Decimal = numbers["other"]) -> list[str]:
        return re.split("[ -]", _plain(get_currency_name(currency, number, locale)))

    kind = english[code].split()[-1][:4]  # "Kron" for the krona and the krone
    namesakes = [
        each for each, name in english.items() if each[:2] != code[:2] and name.split()[-1][:4] == kind
    ]
    shared = Counter(word.lower() for each in namesakes for word in split(each) if len(word) > 2)
    words = split(code)
    best = max(words, key=lambda word: shared[word.lower()])
    country = locale.territories.get(code[:2], "?").lower()[:3]
    kept = [word == best if shared[best.lower()] else not word.lower().startswith(country) for word in words]
    forms = {}
    for form, number in numbers.items():
        inflected = split(code, number)
        if len(inflected) != len(words) or sum(kept) != 1:
            return _currency_forms(locale, code)
        forms[form] = get_currency_unit_pattern(code, number, locale).replace(
            "{1}", inflected[kept.index(True)]
        )
    return forms


def _scales(locale: Locale, usage: LocaleUsage) -> Iterator[NounEntry]:
    def forms(length: str, scale: str) -> Forms:
        found = locale.compact_decimal_formats.get(length, {})
        patterns = {
            form: found[form][scale].pattern.partition(";")[0] for form in found if scale in found[form]
        }
        return {
            form: pattern.replace("'", "").replace("0", NUMBER)
            for form, pattern in patterns.items()
            if pattern.count("0") == 1 and pattern != "0"
        }

    for scale in SCALES:
        long, short = forms("long", scale), forms("short", scale)
        if "other" in long and long != short:
            # A single letter would be a unit, or a name such as "4K".
            signs = [sign for sign in map(_noun, short.values()) if len(sign.rstrip(".")) > 1]
            signs = [sign for sign in signs if sign not in map(_noun, long.values())]
            signs += [sign.lower() for sign in signs if len(sign) > 2] + usage.written.get(scale, "").split()
            yield NounEntry(scale, [each for sign in signs for each in (sign, sign.removesuffix("."))], long)


def _given(usage: LocaleUsage, name: str) -> Forms:
    given = usage.names.get(name, {})
    return {"other": given} if isinstance(given, str) else given


def _after_millions(pattern: str, links: list[str]) -> str:
    """As in "deux millions d'euros"."""
    noun = _noun(pattern)
    return f"{NUMBER} {links[noun[0] in 'aeiouh']}{noun}"


def _plain(pattern: str) -> str:
    return " ".join(fold(pattern).replace("/", " ").split())


def _noun(pattern: str) -> str:
    return fold(pattern).replace(NUMBER, "").strip()


def _is_words(pattern: str) -> bool:
    """Where a locale lacks one form of a name, CLDR gives the sign."""
    return bool(_noun(pattern)) and not re.search("[%٪‰؉°²³]", pattern)

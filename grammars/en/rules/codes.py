"""Versions, network addresses, and codes that mix letters with digits."""

import pynini

from wfst_tts.text.rules import Rank, Rule, one_of, optional, read_as, skip

from . import numerals
from .alphabet import (
    ALNUM,
    ALPHA,
    DIGIT,
    GAP,
    LOWER,
    UPPER,
    any_case,
    capital,
    letter,
    name_word,
    plural_noun,
    without,
    word_list,
)
from .cardinal import grouped_digits

PRODUCTS = "version release Python Ubuntu iOS macOS Android Java Ruby Perl PHP Linux kernel Django Go Rust"


def rules() -> list[Rule]:
    digits = numerals.digits()
    part = (
        DIGIT ** (1, 2) @ numerals.cardinal(1)
        | "0" @ digits + digits
        | without(DIGIT, "0") @ digits + numerals.digit() ** (2, ...)
    )
    point = read_as(".", "point")
    first = DIGIT ** (1, 3) @ numerals.cardinal(1) | ("20" + DIGIT**2) @ numerals.in_pairs()
    then = (point + part).optimize()
    octet = DIGIT ** (1, 3) @ digits
    address = octet + (read_as(".", "dot") + octet) ** 3
    address += optional(read_as(":", "colon") + digits | read_as("/", "slash") + numerals.below_hundred())

    # A hash or a booking reference changes between letters and digits again and again.
    character = letter() | numerals.digit()
    mixed = (
        ALNUM.star
        + (ALPHA + DIGIT.plus + ALPHA.plus + DIGIT | DIGIT + ALPHA.plus + DIGIT.plus + ALPHA)
        + ALNUM.star
    )
    wordy = ALNUM.star + one_of("ghijklmnopqrstuvwxyz") + ALNUM.star
    jumble = without(pynini.intersect(mixed.optimize(), ALNUM ** (6, ...)), wordy) @ character.plus
    hexadecimal = (DIGIT | one_of("abcdefABCDEF")) @ character
    uuid = hexadecimal**8 + (read_as("-", ",") + hexadecimal**4) ** 3 + read_as("-", ",") + hexadecimal**12
    colour = without(ALNUM**6, DIGIT**6, ALPHA**6) @ hexadecimal.plus
    prefixed = read_as("0x", "zero X") + hexadecimal ** (2, ...) | read_as("#", "hash") + colour
    resolution = one_of(["240", "360", "480", "720", "1080", "1440", "2160"]) @ numerals.in_pairs()
    short = without(
        LOWER**2, one_of(["to", "of", "in", "on", "at", "is", "it", "or", "by", "up", "me", "go", "my"])
    )
    name = name_word() + optional(".js")
    software = ALPHA.plus + ".js" | UPPER + LOWER.plus + UPPER + ALPHA.star
    amount = " " + plural_noun() | GAP + one_of("%°")
    return [
        Rule("version", first + then ** (2, ...) | first + then.star + point + read_as("x", "X")),
        Rule("named_version", first + then, Rank.LIKELY, after=any_case(PRODUCTS) + " " | "python"),
        Rule(
            "version_of_name",
            first + point + numerals.two_digits(),
            Rank.LIKELY,
            after=(ALNUM.plus + optional(",") + " " + name | software) + " "
            | ALNUM.plus + one_of(["==", "@"]),
            not_before=amount,
        ),
        # A measurement seldom ends in a zero, and "point ten" is right for it too.
        Rule(
            "tenth_version",
            first + point + read_as("10", "ten"),
            Rank.LIKELY,
            after=(name | LOWER.plus) + " ",
            not_after=any_case(word_list("sentence_openers.tsv")) + " ",
            not_before=amount,
        ),
        Rule(
            "standard",
            capital() + skip(".") + DIGIT**3 @ numerals.in_pairs(),
            not_after=ALNUM.plus + optional("."),
        ),
        Rule("v_version", read_as(one_of("vV"), "version") + first + then.plus),
        Rule("ip_address", address, Rank.LIKELY),
        Rule("jumble", jumble | uuid | prefixed, Rank.FALLBACK),
        Rule("model_number", DIGIT**3 @ numerals.in_pairs(), Rank.LIKELY, after=ALPHA + optional("-")),
        Rule("serial_number", DIGIT ** (3, ...) @ grouped_digits(), Rank.LIKELY, after=ALPHA ** (2, ...)),
        Rule("long_model_number", DIGIT ** (4, ...) @ grouped_digits(), Rank.LIKELY, after=ALPHA),
        Rule(
            "hyphenated_serial",
            without(DIGIT ** (4, ...), one_of(["19", "20"]) + DIGIT**2) @ grouped_digits(),
            Rank.CERTAIN,
            after=UPPER.plus + "-",
        ),
        Rule("lettered_number", DIGIT**3 @ numerals.in_pairs(), Rank.LIKELY, before=ALPHA),
        Rule("resolution", resolution + one_of("pi") @ letter(), Rank.LIKELY),
        Rule(
            "letters_before_digits",
            (short | ALPHA | UPPER ** (2, 3)) @ letter().plus,
            Rank.FALLBACK,
            before=DIGIT.plus,
        ),
        Rule(
            "letters_after_digits",
            (short | ALPHA | UPPER ** (2, 3)) @ letter().plus,
            Rank.FALLBACK,
            after=DIGIT.plus,
        ),
        Rule(
            "subscript",
            pynini.string_map(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)).plus @ numerals.cardinal(1),
        ),
    ]

"""Words in capitals and single letters: spelt out if English could not say them, or by custom does not."""

from functools import reduce

import pynini

from wfst_tts.text.rules import Rank, Rule, one_of, optional, read_as, skip

from .alphabet import (
    ALNUM,
    ALPHA,
    ANY,
    CAPITALISED,
    DIGIT,
    DOT,
    LETTER,
    LOWER,
    UPPER,
    any_case,
    as_word,
    capital,
    letter,
    without,
    word_list,
)

CONSONANT = without(ALPHA, one_of("aeiouyAEIOUY"))
ONSETS = """B BL BR C CH CHL CHR CL CR D DR DW F FL FR G GH GL GN GR H J K KH KL KN KR L M MC N P PH PHR PL
PN PR PS Q R RH S SC SCH SCR SH SHR SK SL SM SN SP SPH SPL SPR SQ ST STR SW T TH THR TR TS TW V W WH WR X
Z"""
CODAS = """B BB BT C CH CHT CK CT D DD DG DST DTH F FF FT FTH G GG GH GHT GHTH GM GN H HN K L LB LCH LD LF
LK LL LM LN LP LSH LT LTH M MB MM MN MP MPH MPT N NC NCH NCT ND NG NGST NGTH NK NN NST NT NTH NX P PH PP PT
PTH Q R RB RC RCH RD RF RG RK RL RLD RM RMTH RN RNT RP RR RSH RST RT RTH RTZ S SC SH SK SM SP SS ST T TCH TH
THM TT TZ V W WD WK WL WN WTH X XT XTH Z ZZ"""
NOISES = "hm mm mhm sh pst tsk brr grr pft zzz"  # in which any letter may be drawn out
# Before small letters, these end where the capitals do: "PDFreader" is no "PD Freader".
ACRONYMS = "API BBC CSS DNA GPS HTML HTTP JSON NASA PDF SQL TED TV UK URL USA USB XML"
IN_PROGRAMS = "Adapt Agent Edit Element Event Export Image Item Iter Open Option Update Upload User Util"
# After one of these, a capital is a label: "Plan A". Those that are verbs too may take an article instead.
LABELS = """vitamin option section exhibit appendix part class gate row hepatitis size series serie column
figure unit zone terminal wing tier phase category annex version variant influenza platform concourse room
level scenario a an"""
LABELS_OR_TITLES = "team player person company side site division the"  # these may come before an initial
LABELS_OR_VERBS = "plan type grade point group"
BEFORE_VERBS = "to please can will must should let's we you i they just"
# No article comes before these.
NO_NOUNS = "and or nor is isn't was wasn't are were has had does doesn't did would should could versus vs"
VERBS = "to through then cannot wins loses beats equals implies means comes goes gets says"
# They begin with a letter's name, and the dictionary has them whole.
LETTER_LED = "iPhone iPad iPod iMac iCloud iMessage iTunes eBay eBook eSIM eCommerce eSports"


def _sayable() -> pynini.Fst:
    """Capitals that make English syllables."""
    onset, coda = optional(one_of(ONSETS.split())), optional(one_of(CODAS.split()) + optional("S"))
    return (onset + one_of("AEIOUY").plus + coda).plus.optimize()


def initialism() -> pynini.Fst:
    """The acceptor of capitals that are spelt out."""
    consonant = pynini.intersect(UPPER, CONSONANT.copy())
    syllable = (consonant | "Y") + one_of("AEIOU") + without(consonant, "J", "Q", "V")
    words = one_of(word_list("capital_words.tsv"))
    unsayable = without(UPPER ** (4, 7), _sayable()) | consonant ** (8, ...)
    listed = one_of([*word_list("initialisms.tsv"), *word_list("capitals_either.tsv")])
    noises = pynini.intersect(_noise().optimize(), (UPPER ** (4, ...) | one_of(["SHH", "ZZZ"])).optimize())
    return without(without(UPPER ** (2, 3), syllable) | unsayable | listed, words, noises)


def _joined_words() -> pynini.Fst:
    """Words run together with capitals: "getUserName", "OpenAI". Not names such as "McCoy" and "DiMaggio"."""
    first = as_word(
        without(ALPHA + LOWER ** (2, ...), "Mac", "Van", "Von", "Del", "Fitz") | one_of(["is", "my", "My"])
    )
    letters = capital() ** (2, 4)
    hump = as_word(UPPER + LOWER.plus)
    return first + (hump.plus + optional(letters) | letters)


def _capital_led(spelt: pynini.Fst) -> pynini.Fst:
    """Capitals and then a word, which takes the last of them ("XMLParser") or does not ("TECHweek")."""
    word, vowel = LOWER ** (3, ...), one_of("AEIOUY")
    onset = one_of(ONSETS.lower().split()) + one_of("aeiouy") + LOWER.star
    hump = vowel + word | one_of(each.capitalize() for each in ONSETS.split()) + one_of("aeiouy") + LOWER.star
    # A vowel that completes a word stays with it, as in "HOMEwork", unless a programmer's word needs it.
    whole = pynini.intersect(_sayable(), (UPPER ** (3, ...) + vowel).optimize()) + onset
    whole = without(whole, UPPER.plus + one_of(IN_PROGRAMS.split()) + LOWER.star)
    humped = without(UPPER ** (2, 6) + hump, whole, one_of(ACRONYMS.split()) + word)
    capitals = spelt @ capital().plus | as_word(without(UPPER ** (2, 7), spelt))
    others = without(UPPER ** (3, 7) + word, humped)
    return humped @ (capitals + as_word(UPPER + word)) | others @ (capitals + as_word(word))


def _noise() -> pynini.Fst:
    """In small letters or in capitals."""

    def drawn_out(word: str) -> pynini.Fst:
        return reduce(pynini.concat, (pynini.accep(char).plus for char in word))

    return pynini.union(*(drawn_out(form) for noise in NOISES.split() for form in (noise, noise.upper())))


def _letter_led() -> pynini.Fst:
    """A small letter before capitals: "gRPC", "eWallet", "iPadOS". Not units such as "kWh"."""
    shape = LOWER + UPPER + (UPPER ** (1, 3) | LOWER ** (2, ...) + optional(UPPER ** (2, 4)))
    rest = optional(as_word(UPPER + LOWER.plus)) + optional(capital() + capital().plus)
    return without(shape, one_of(LETTER_LED.split()) + optional("s")) @ (letter() + rest)


def _letter_a() -> list[Rule]:
    """An "A" is a letter in the middle of a sentence, after a label, or wherever no noun can follow it."""
    big, small = read_as("A", "A"), read_as("a", "A")
    no_noun = " " + any_case(NO_NOUNS)
    hyphenated = " " + ALPHA.plus + "-"  # "a to-do list", "A T-shirt"
    as_adjective = " " + (UPPER + (one_of("+#&") | "." + UPPER) | without(UPPER, "B") + " " + LOWER.plus)
    predicate = any_case(VERBS) | one_of("&=+") | LOWER.plus + "s B"
    return [
        Rule(
            "letter_a",
            big,
            Rank.FALLBACK,
            after=(ALPHA.plus | LOWER.plus + ",") + " ",
            not_before=one_of(" \n") + optional(DIGIT.plus + one_of(" -")) + UPPER + LETTER.star,
        ),
        Rule(
            "label_a",
            big,
            Rank.FALLBACK,
            after=any_case(f"{LABELS} {LABELS_OR_VERBS} {LABELS_OR_TITLES}") + " " | one_of("&/-"),
            not_after=any_case(BEFORE_VERBS) + " " + any_case(LABELS_OR_VERBS) + " ",
        ),
        Rule("letter_a_last", big, Rank.FALLBACK, not_before=" " | "\n" + ALPHA.plus | one_of("*_")),
        Rule(
            "letter_a_first",
            big,
            Rank.FALLBACK,
            before=no_noun | " " + (predicate | without(UPPER, "I")),
            not_before=hyphenated | as_adjective,
        ),
        Rule(
            "item_a",
            small,
            Rank.FALLBACK,
            before=")" | "/" + ALPHA | optional(" ") + one_of("=+²^") | no_noun | " to " + one_of("bz"),
            not_before=hyphenated,
        ),
        Rule("label_small_a", small, Rank.FALLBACK, after=any_case("vitamin hepatitis influenza") + " "),
    ]


def rules() -> list[Rule]:
    spelt, capitals = initialism(), capital().plus
    plural = pynini.cross(" ", "'s ")
    spelt_plural = (without(spelt, "MR", "DR") @ capitals + skip("s")) @ (ANY.star + plural)
    # A left context is determinised backwards, which for all that is not `spelt` would take seconds.
    shouted = without(UPPER ** (2, 3), spelt) | UPPER ** (4, ...) | "I"
    consonants = pynini.intersect(UPPER, CONSONANT.copy())
    not_shouted = one_of(word_list("initialisms.tsv")) | consonants ** (3, ...) + optional(one_of("AI"))
    either = as_word(one_of(word_list("capitals_either.tsv")))
    determiner = one_of(["THE ", "AN ", "the ", "an "])
    complement = one_of(["BY", "TO", "THE", "DOWN", "AT", "US", "ME", "HIM", "THEM"])
    pronouns = as_word(one_of(["IT", "US", "AM", "WHO"]))
    verb = one_of(["IS", "WAS", "ARE", "WILL", "CAN", "DID", "HAS", "I", "WORKS", "CARES"])
    contracted = as_word(one_of(["IT'S", "WHO'S"]))

    vowelless = without(pynini.intersect(LOWER, CONSONANT.copy()) ** (2, ...), _noise(), "nth")
    dotted = (capital() + skip(".")).plus + capital() + DOT | (LOWER @ letter() + skip(".")) ** (2, ...)
    label = any_case(f"{LABELS} {LABELS_OR_VERBS}") + " "
    initial = without(UPPER, "I") @ capital() + skip(".")
    alone = without(ALPHA, "a", "A", "I") @ letter()
    return [
        Rule("initialism", spelt @ capitals | spelt_plural, Rank.FALLBACK),
        Rule(
            "shouted",
            pronouns | either,
            after=shouted + " " + optional(one_of(["A ", "IT ", "US "])),
            not_after=determiner | not_shouted + " ",
        ),
        Rule("shouted_subject", pronouns, before=" " + verb, not_after=determiner),
        Rule("shouted_verb", either, before=" " + complement, not_after=determiner),
        Rule("shouted_contraction", contracted),
        Rule("vowelless", vowelless @ letter().plus, Rank.FALLBACK),
        Rule("dotted_initialism", dotted, Rank.FALLBACK),
        Rule("before_ampersand", UPPER ** (2, 3) @ capitals, before="&" + UPPER ** (1, 2)),
        Rule("joined_words", _joined_words() | _letter_led(), Rank.FALLBACK),
        Rule("capital_led", _capital_led(spelt), Rank.FALLBACK),
        Rule(
            "initial",
            initial,
            before=" " + (UPPER + LETTER.star),
            not_after=label | ALNUM.plus | one_of("°&/-"),
        ),
        Rule(
            "middle_i", read_as("I.", "I"), after=(CAPITALISED | UPPER + ".") + " ", before=" " + CAPITALISED
        ),
        Rule("letter", alone, Rank.FALLBACK),
        *_letter_a(),
    ]

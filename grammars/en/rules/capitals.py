"""Words in capitals and single letters: spelt out if English could not say them, or by custom does not."""

import pynini

from wfst_tts.text.rules import Rank, Rule, one_of, optional, read_as, skip

from .alphabet import (
    ALNUM,
    ALPHA,
    ANY,
    CAPITALISED,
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
NOISES = "hm hmm hmmm mm mmm mmmm mhm sh shh shhh psst pst tsk brr brrr grr grrr pfft zzz nth"
LABELS = """plan vitamin option type grade section exhibit appendix point part group class gate row
hepatitis size a an"""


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
    return without(
        without(UPPER ** (2, 3), syllable) | unsayable | one_of(word_list("initialisms.tsv")), words
    )


def _joined_words() -> pynini.Fst:
    """Words run together with capitals: "getUserName", "OpenAI". Not names such as "McCoy" and "DiMaggio"."""
    first = as_word(
        without(ALPHA + LOWER ** (2, ...), "Mac", "Van", "Von", "Del", "Fitz") | one_of(["is", "my", "My"])
    )
    letters = capital() ** (2, 4)
    hump = as_word(UPPER + LOWER.plus)
    return first + (hump.plus + optional(letters) | letters) | letters + as_word(UPPER + LOWER ** (3, ...))


def rules() -> list[Rule]:
    spelt, capitals = initialism(), capital().plus
    plural = pynini.cross(" ", "'s ")
    spelt_plural = (without(spelt, "MR", "DR") @ capitals + skip("s")) @ (ANY.star + plural)
    shouted = without(UPPER ** (2, ...), spelt, "THE") | "I"
    pronouns = as_word(one_of(["IT", "US", "AM", "WHO"]))
    verb = one_of(["IS", "WAS", "ARE", "WILL", "CAN", "DID", "HAS", "I", "WORKS", "CARES"])
    contracted = as_word(one_of(["IT'S", "WHO'S"]))

    vowelless = without(pynini.intersect(LOWER, CONSONANT.copy()) ** (2, ...), one_of(NOISES.split()))
    dotted = (capital() + skip(".")).plus + capital() + DOT | (LOWER @ letter() + skip(".")) ** (2, ...)
    label = any_case(LABELS) + " "
    initial = without(UPPER, "I") @ capital() + skip(".")
    alone = without(ALPHA, "a", "A", "I") @ letter()
    return [
        Rule("initialism", spelt @ capitals | spelt_plural, Rank.FALLBACK),
        Rule("shouted", pronouns, after=shouted + " " + optional(one_of(["A ", "IT ", "US "]))),
        Rule("shouted_subject", pronouns, before=" " + verb),
        Rule("shouted_contraction", contracted),
        Rule("vowelless", vowelless @ letter().plus, Rank.FALLBACK),
        Rule("dotted_initialism", dotted, Rank.FALLBACK),
        Rule("before_ampersand", UPPER ** (2, 3) @ capitals, before="&" + UPPER ** (1, 2)),
        Rule("joined_words", _joined_words(), Rank.FALLBACK),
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
        # "A" is a letter in the middle of a sentence, or wherever no noun can follow it.
        Rule(
            "letter_a",
            read_as("A", "A"),
            Rank.FALLBACK,
            after=LOWER.plus + optional(",") + " " | label | one_of("&/-"),
        ),
        Rule(
            "letter_a_last",
            read_as("A", "A"),
            Rank.FALLBACK,
            not_before=" " | "\n" + ALPHA.plus | one_of("*_"),
        ),
        Rule(
            "letter_a_first",
            read_as("A", "A"),
            Rank.FALLBACK,
            before=" " + one_of(["and", "or", "to", "is", "&", "=", "+"]) | " " + without(UPPER, "I"),
        ),
        Rule(
            "item_a",
            read_as("a", "A"),
            Rank.FALLBACK,
            before=")" | "/" + ALPHA | optional(" ") + one_of("=+²^"),
        ),
    ]

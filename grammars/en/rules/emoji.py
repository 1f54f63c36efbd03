"""Emoji that stand for a word, which the sentence would lack without them. The others are decoration."""

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, say, skip

from .alphabet import ALNUM, ALPHA, GAP, any_case, columns, written_side

HEARTS = [*"❤♥♡🧡💛💚💙💜🖤🤍🤎🩷💖💗💕💓💞😍", "<3"]
# Words that cannot end a phrase, and so need the noun that an emoji gives.
LEADING = """a an the my your our their his some any more no another of with for on by to into and or love
loves loved like likes want wants need needs eat eats ate eating drink drinking get grab buy bought order
ordered bring make making play playing have having had"""
# After an emoji, these show that no noun follows for it to decorate.
TRAILING = """is are was were has have had and or but with for in on at to from by of so if when tonight today
tomorrow now later again please too this that every all ate died broke needs loves just will can right"""


def rules() -> list[Rule]:
    style = optional(skip(one_of("\ufe0f🏻🏼🏽🏾🏿")))
    heart = (skip(one_of(HEARTS)) + style) ** (1, 5)
    noun = mapping(
        (sign, word) for signs, word in columns("emoji.tsv", "written", "spoken") for sign in signs
    )
    ended = GAP + one_of(".,!?;:)\n") | " " + one_of(TRAILING.split())
    adverb = optional(" " + one_of(["really", "just", "all", "still", "absolutely", "do", "so", "also"]))
    you = any_case("do did if") + " you" | "You"
    plural = any_case("i we they you'll i'd we'd who people kids gotta don't") | you
    loving = plural + GAP + written_side(heart) + GAP
    praise = mapping({"🔥": "fire", "💯": "one hundred percent", "🗑": "trash", "💩": "poop"}) + style
    linking = one_of(["is", "are", "was", "were", "so", "looks", "sounds"]) | any_case("it's that's")
    verdict = (mapping(dict.fromkeys("✅✔✓☑", "yes") | dict.fromkeys("❌✗✘✖", "no"))) + style
    rated = any_case("rated rating rate gave give gets") + optional(":" | " " + ALPHA.plus) + " "
    star = skip(one_of("⭐★")) + style
    rating = star + say("one star")
    for n, name in enumerate(("two", "three", "four", "five"), 2):
        rating |= star**n + say(f"{name} stars")
    return [
        Rule(
            "heart_verb",
            heart + say("love"),
            Rank.CERTAIN,
            after=plural + adverb + GAP,
            before=GAP + (ALNUM.plus | one_of('#@"') | written_side(noun)),
        ),
        Rule(
            "heart_verb_singular",
            heart + optional(skip("s")) + say("loves"),
            Rank.CERTAIN,
            after=any_case("he she everyone everybody") + adverb + " ",
            before=" " + ALNUM.plus,
        ),
        Rule(
            "heart_noun",
            heart + say("love"),
            Rank.CERTAIN,
            after=any_case(["with", "lots of", "much", "sending", "send", "in"]) + " ",
            before=ended,
        ),
        Rule("emoji_noun", noun + style, after=any_case(LEADING) + " " | loving, before=ended),
        Rule("emoji_praise", praise, Rank.LIKELY, after=linking + " ", before=ended),
        Rule(
            "verdict",
            verdict,
            after=one_of("|:") + one_of(" ").plus,
            before=one_of(" ").star + one_of("|,\n"),
        ),
        Rule("rating", rating, after=rated),
    ]

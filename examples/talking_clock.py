"""A talking clock. Its grammar offers several wordings, and the voice picks the one that it says best.

python examples/talking_clock.py 16:45 clock.wav
"""

import sys

import pynini

import wfst_tts

UNUSUAL = 0.5  # the weight of a wording that is heard less often


def wordings(hour: int, minute: int) -> pynini.Fst:
    """An acceptor of the ways to tell this time. The figures in it are left to the built-in rules."""
    this, following = (hour - 1) % 12 + 1, hour % 12 + 1
    time = pynini.accep(f"{this}:{minute:02}")
    if minute == 15:
        time |= f"a quarter past {this}"
    elif minute == 30:
        time |= f"half past {this}"
    elif minute == 45:
        time |= f"a quarter to {following}"
    elif minute:
        count, link = (minute, f"past {this}") if minute < 30 else (60 - minute, f"to {following}")
        time |= pynini.accep(f"{count} minute{'s' * (count > 1)} {link}", weight=UNUSUAL)
    opening = pynini.union(
        "It is ", "It's ", "The time is ", pynini.accep("The time is now ", weight=UNUSUAL)
    )
    part_of_day = "morning" if hour < 12 else "afternoon" if hour < 18 else "evening"
    return (opening + time + pynini.closure(f" in the {part_of_day}", 0, 1) + ".").optimize()


def main(time: str = "16:45", output: str = "clock.wav") -> None:
    hour, minute = map(int, time.split(":"))
    speech = wfst_tts.Voice.load().say(wordings(hour, minute))
    speech.save(output)
    print(*(word.text for word in speech.words))


if __name__ == "__main__":
    main(*sys.argv[1:])

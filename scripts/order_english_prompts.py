"""Choose the English pack's script, about an hour of easy sentences, and put the most useful first.

    python scripts/order_english_prompts.py [MORE.txt ...]

The candidates are the script as it stands, the bundled corpus's prompts, and the lines of other files. All
are model-written. Every one counts towards what a voice needs, but only the easy ones can be chosen.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from wfst_tts import Voice
from wfst_tts.build.prompts.candidates import pack_script, readable
from wfst_tts.build.prompts.needs import Level
from wfst_tts.build.prompts.ranking import Ranking
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.text.frontend import FrontEnd

SCRIPT = Path(__file__).parents[1] / "grammars/en/prompts.txt"
COUNT = 1000
WORDS = range(4, 15)  # one breath
MOST_SYLLABLES = 4
ALLITERATION = 4  # words with the same first phone, which trip the tongue
PLAIN = re.compile(r"[A-Z][a-z']*(,? (I|[A-Z][a-z]+|[a-z]+)('[a-z]+)?)*[.?!]")  # nothing to spell or expand


def is_easy(text: str, utterance: Utterance, front_end: FrontEnd) -> bool:
    words = [word for word in utterance.words if word]
    content = [word for word in words if not word.function]
    return (
        PLAIN.fullmatch(text) is not None
        and len(words) in WORDS
        and not any(front_end.pronouncer.guesses(word.text) for word in words)
        and all(sum(phone[-1].isdigit() for phone in word.phones) <= MOST_SYLLABLES for word in words)
        and len({word.text for word in content}) == len(content)
        and max(Counter(word.phones[0] for word in content).values(), default=0) < ALLITERATION
    )


def main(files: list[str]) -> None:
    front_end = FrontEnd("en")
    more = [line for file in files for line in Path(file).read_text(encoding="utf-8").splitlines()]
    texts = sorted({*pack_script(front_end.pack), *Voice.load().recordings.values(), *more})
    found = readable(texts, front_end)
    easy = [number for number, each in enumerate(found.items()) if is_easy(*each, front_end)]
    ranking, written = (
        Ranking(list(found.values()), front_end.phones, Counter(), [Level.DIPHONE]),
        list(found),
    )
    SCRIPT.write_text(
        "".join(f"{written[number]}\n" for number in ranking.choose(easy, COUNT)), encoding="utf-8"
    )
    print(f"{SCRIPT}: chosen from the {len(easy)} easy sentences of {len(found)}")


if __name__ == "__main__":
    main(sys.argv[1:])

"""Finding the wording of a sentence that a string of phones says."""

from collections import defaultdict
from collections.abc import Sequence

from wfst_tts.linguistic.contexts import PAUSE_ID, Column
from wfst_tts.linguistic.lattice import Pause, Sentence, Token, Word
from wfst_tts.selection.database import UnitDatabase


def matching_tokens(
    database: UnitDatabase, sentence: Sentence, phones: Sequence[int], unasked: Pause
) -> list[Token] | None:
    """The tokens of a path through the sentence that says the first of the phones, up to a pause.

    The phones decide where the inner pauses are. One that the sentence does not have is `unasked`.
    """
    # For each state, the lightest way there that has said so many phones, and the pauses that wait on it.
    ways: dict[int, dict[int, tuple[float, list[Token], list[Token]]]] = defaultdict(dict)
    ways[0][0] = 0.0, [], []
    for source, target, token, weight in sentence.arcs:
        for said, (cost, tokens, waiting) in ways[source].items():
            if isinstance(token, Word):
                rows = database.inventory.word_rows(token.phones, token.function)
                own = database.substitutes[rows[:, Column.PHONE]].tolist()
                paused = said > 0 and list(phones[said : said + 1]) == [PAUSE_ID]
                if list(phones[said + paused : said + paused + len(own)]) != own:
                    continue
                if said and not paused:
                    waiting = [each for each in waiting if not isinstance(each, Pause)]
                elif paused and not any(isinstance(each, Pause) for each in waiting):
                    waiting = [*waiting, unasked]
                said, tokens, waiting = said + paused + len(own), [*tokens, *waiting, token], []
            elif token:
                waiting = [*waiting, token]
            if said not in ways[target] or cost + weight < ways[target][said][0]:
                ways[target][said] = cost + weight, tokens, waiting
    ends = [said for said in ways[sentence.final] if list(phones[said : said + 1]) == [PAUSE_ID]]
    if not ends:
        return None
    _, tokens, waiting = ways[sentence.final][max(ends)]
    return [*tokens, *waiting]

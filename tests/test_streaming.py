from itertools import pairwise

import numpy as np
import pytest

LONG = (
    "Whenever the ferry is late, the people on the quay walk to the end of the wall and look for "
    "its lights among the islands"
)


@pytest.mark.parametrize("text", [LONG, LONG.replace(",", ""), "1,234,567 " + LONG, "Oh, " * 30])
@pytest.mark.parametrize(
    "options", [{}, {"rate": 1.7}, {"method": "psola"}, {"sample_rate": 22_050}, {"target_costs": "clusters"}]
)
def test_a_long_first_sentence_starts_early_and_has_no_seam(voice, text, options):
    chunks = list(voice.stream(text, **options))
    [whole] = voice.alternatives(text, 1, **options)  # rendered in one piece
    assert 0.1 < chunks[0].duration < whole.duration / 3
    np.testing.assert_allclose(np.concatenate([chunk.samples for chunk in chunks]), whole.samples, atol=1)
    assert tuple(word for chunk in chunks for word in chunk.words) == whole.words
    assert all(one.phones[-1].end == other.phones[0].start for one, other in pairwise(chunks))


def test_marks_on_both_sides_of_the_seam_are_reported_once(voice):
    marked = " ".join(f'<mark name="{at}"/>{word}' for at, word in enumerate(LONG.split()))
    speech = voice.say(f"<speak>{marked}</speak>", ssml=True)
    assert [mark.text for mark in speech.marks] == [str(at) for at in range(len(LONG.split()))]
    assert np.array_equal(speech.samples, voice.say(LONG).samples)


def test_the_opening_costs_little(voice):
    after_another = list(voice.stream(f"Yes. {LONG}"))[1]
    assert voice.say(LONG).cost < 1.05 * after_another.cost


def test_short_and_later_sentences_come_whole(voice):
    assert len(list(voice.stream(f"The tide is out. {LONG}."))) == 2

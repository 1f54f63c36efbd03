import numpy as np

from wfst_tts.linguistic.contexts import Column, Inventory
from wfst_tts.linguistic.lattice import SentenceType, Word
from wfst_tts.linguistic.questions import Questions
from wfst_tts.text.frontend import FrontEnd


def rows():
    inventory = Inventory(FrontEnd().phones)
    the, complex_, stop = (tuple(word.split()) for word in ("DH AH0", "K AA1 M P L EH2 K S", "AA1 P"))
    words = [None, Word("the", the, function=True), Word("complex", complex_), None, Word("op", stop), None]
    return inventory, inventory.contexts(words, SentenceType.QUESTION)


def test_positions_in_syllable_word_and_phrase():
    found = {column: "".join(map(str, rows()[1][:, column])) for column in Column}
    assert found[Column.STRESS] == "000111222220110"
    assert found[Column.SYLLABLE_PART] == "001012001220120"
    assert found[Column.SYLLABLES_AFTER] == "022111000000000"
    assert found[Column.WORDS_BEFORE] == "000111111110000"
    assert found[Column.ACCENTS_AFTER] == "011000000000000"
    assert found[Column.LAST_WORD] == "000111111110110"
    assert found[Column.PHRASES_AFTER] == "111111111110000"


def test_every_question_divides_the_contexts_it_was_made_for():
    inventory, contexts = rows()
    questions = Questions.about(inventory, contexts)
    answers = questions.answers(contexts)
    assert answers.any(axis=0).all() and not answers.all(axis=0).any()
    expected = [
        [yes[row[column]] for column, yes in zip(questions.column, questions.yes, strict=True)]
        for row in contexts
    ]
    assert np.array_equal(answers, expected)

"""Lexicon ∘ Context against the front end and the search, which know nothing of these machines."""

import random
from dataclasses import replace

import pytest

import wfst_tts
from wfst_tts.linguistic.lattice import Pause, SentenceType
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.selection.prediction import predict
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.lattices.slots import Slot, word_graph
from wfst_tts.text.pronunciation.expansion import MarkedWord, pronounced
from wfst_tts.voice.exclusion import only
from wfst_tts.voice.export import files
from wfst_tts.voice.loading import open_voice


def searched(symbols, front_end, database):
    """The lattice weight of each string of cluster labels that `say` could choose for these words."""
    slots = [Slot.of(Pause(0.12) if symbol == "<pause>" else MarkedWord(symbol)) for symbol in symbols]
    edges = pronounced(word_graph(slots), front_end.pronouncer)
    found, partial = {}, [(0, (), 0.0)]
    for state, tokens, weight in partial:
        onward = [(e.target, (*tokens, e.label), weight + e.weight) for e in edges if e.source == state]
        partial += onward
        if not onward:
            prediction = predict(
                database, database.targets(Utterance.of(tokens, SentenceType.STATEMENT)), "clusters"
            )
            labels = tuple((prediction.clusters + 1).tolist())
            found[labels] = min(weight, found.get(labels, weight))
    return found


def check(symbols, exported, front_end, database):
    expected = searched(symbols, front_end, database)
    discount = min(float(arc.weight) for arc in exported.machines[1].arcs(exported.machines[1].start()))
    found = {labels: cost - discount * len(labels) for cost, labels in exported.outputs(symbols, 2)[::-1]}
    scale = database.tables.weights.lattice
    assert found == pytest.approx({labels: scale * w for labels, w in expected.items()}, abs=1e-3), symbols


def test_words_get_the_clusters_and_weights_that_say_gives_them(english, users_lexicon):
    front_end, database = FrontEnd(lexicons=[users_lexicon]), open_voice(None).database
    pronouncer, draw = front_end.pronouncer, random.Random(0)
    words = [w for _, w in english.words if w.replace("'", "").isalpha() and w not in pronouncer.homographs]
    common = [*pronouncer.weak_forms, "i", "oh", "she's", "tomato", "ada's", "record", "actually"]
    for _ in range(500):
        symbols = [draw.choice(draw.choice([words, words, common, ["<pause>"]])) for _ in range(5)]
        symbols.insert(draw.randrange(6), draw.choice(words))
        check(symbols, english, front_end, database)
    for word in common:
        check([word], english, front_end, database)


def test_pauses_at_the_ends_and_in_runs_add_no_path(english):
    def clusters(text):
        return [labels for _, labels in english.outputs(text.split(), 2)]

    plain = clusters("stop <pause> go")
    assert len(plain) == 1
    assert clusters("<pause> ... stop , <pause> go ! ?") == plain
    assert clusters("stop go") != plain
    assert clusters("") == clusters("<pause>") == []


def test_a_phone_that_the_voice_lacks_has_the_searchs_substitute(indonesian, read_export, tmp_path):
    data, front_end = open_voice(None), FrontEnd(indonesian)
    tables = only(data.tables, data.tables.units.kind // 2 != data.database.inventory.ids["S"])
    voice = replace(data, tables=tables)
    with pytest.warns(wfst_tts.SpeechWarning) as notices:
        files.export(voice, tmp_path, lambda: front_end)
    assert any(str(notice.message).endswith(" for S") for notice in notices)
    check(["sore", "persen", "sore", "<pause>", "sore"], read_export(tmp_path), front_end, voice.database)

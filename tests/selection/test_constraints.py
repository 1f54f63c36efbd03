"""Users' own machines in the search, and the n best wordings."""

import math

import pynini
import pytest

import wfst_tts

TEXT = "The lamp stood by the window."


def numbers(speech):
    return [unit.unit for unit in speech.units]


def test_a_machine_that_allows_anything_changes_nothing(voice):
    assert numbers(voice.say(TEXT, constraint=voice.any_units())) == numbers(voice.say(TEXT))


def test_it_is_the_composition_that_it_claims_to_be(small_voice):
    dearer = small_voice.any_units(dict.fromkeys(numbers(small_voice.say(TEXT)), 0.3))
    lattice = small_voice.target(TEXT, constraint=dearer) @ small_voice.unit_transducer() @ dearer
    said, composed = small_voice.say(TEXT, constraint=dearer), small_voice.say_path(lattice, TEXT)
    assert numbers(said) == numbers(composed) != numbers(small_voice.say(TEXT))
    assert said.cost == pytest.approx(composed.cost)


def test_banned_recordings_are_not_used_though_they_hold_every_usual_candidate(voice):
    allowed = list(voice.recordings)[:40]
    ban = voice.any_units({name: math.inf for name in voice.recordings if name not in allowed})
    assert {unit.recording for unit in voice.say(TEXT, constraint=ban).units} <= set(allowed)


def test_a_unit_can_be_forced_though_it_was_no_candidate(voice):
    unit = next(unit.unit for unit in voice.say("Achoo!").units if unit.name == "UW.2")
    text, anything = "Do move the blue spoon.", voice.any_units()
    assert unit not in numbers(voice.say(text))
    force = anything + voice.these_units(unit) + anything
    assert unit in numbers(voice.say(text, constraint=force))
    assert all(unit in numbers(each) for each in voice.alternatives(text, 3, constraint=force))
    with pytest.raises(wfst_tts.OptionError, match="accepts no way"):
        voice.say("Yes.", constraint=force)


def test_a_favoured_recording_is_used_more(voice):
    favoured = voice.say(TEXT, constraint=voice.any_units({"0010": -4.0}))
    assert sum(unit.recording == "0010" for unit in favoured.units) > 5


@pytest.mark.parametrize(
    ("machine", "message"),
    [
        (lambda voice: "0010", "must be an FST"),
        (lambda voice: pynini.Fst(), "is empty"),
        (lambda voice: pynini.cross("a", "b"), "not a transducer"),
        (lambda voice: pynini.accep("[9999999]"), "label 9999999"),
        (lambda voice: (voice.any_units() + pynini.accep("", weight=-1)).closure(), "no path is shortest"),
        (lambda voice: voice.any_units({"nowhere": 1}), "no recording 'nowhere'"),
        (lambda voice: voice.any_units({5: math.nan}), "must be a number"),
        (lambda voice: voice.these_units([5, -1]), "no unit -1"),
    ],
)
def test_a_wrong_machine_is_refused_with_the_reason(small_voice, machine, message):
    with pytest.raises(wfst_tts.OptionError, match=message):
        small_voice.say(TEXT, constraint=machine(small_voice))


def test_the_best_wordings_come_with_their_costs(voice):
    def lattice(weight):
        times = pynini.union("noon", "midday", pynini.accep("twelve o'clock", weight=weight))
        return (
            "By the old clock on the tower it is " + times + " in the village. " + pynini.union("Go.", "Run.")
        )

    found = voice.wordings(lattice(0), 10)
    assert sorted(text for text, _ in found) == sorted(
        f"by the old clock on the tower it is {time} in the village {verb}"
        for time in ("noon", "midday", "twelve o'clock")
        for verb in ("go", "run")
    )
    assert [cost for _, cost in found] == sorted(cost for _, cost in found)
    assert found[0].text == " ".join(word.text for word in voice.say(lattice(0)).words)
    assert voice.wordings(lattice(0), 2) == found[:2]
    heavier = dict(voice.wordings(lattice(2), 10))
    rises = {text: heavier[text] - cost for text, cost in found}
    shift = min(rises.values())
    assert rises == pytest.approx({text: shift + 6 * ("twelve" in text) for text in rises}, abs=0.01)

import pytest

from wfst_tts.build.corpus.tags import without_tags


@pytest.mark.parametrize(
    "tag", ["[laughs]", "<noise>", "{spn}", "(coughs)", "(Clears her throat)", "*sighs*", "[lacht]", "++UM++"]
)
def test_a_tag_is_taken_out_and_named(tag):
    text, remarks = without_tags(f"{tag} Well {tag}, go on.")
    assert text == "Well, go on." and remarks == [f"taken for sounds and not words: {tag}"]


@pytest.mark.parametrize("text", ["It is (as you know) late.", "If 2 < 3 and 5 > 4.", "It is *very* late."])
def test_other_brackets_are_spoken(text):
    assert without_tags(text) == (text, [])


def test_one_unknown_word_in_parentheses_is_kept_and_named():
    text, (remark,) = without_tags("Ja (hustet) gut.")
    assert text == "Ja (hustet) gut." and "taken as spoken: (hustet)" in remark

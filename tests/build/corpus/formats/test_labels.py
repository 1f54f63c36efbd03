import pytest

from wfst_tts.build.corpus.formats.labels import Label, read_labels
from wfst_tts.errors import CorpusError

HI = [Label("pau", 0, 0.2), Label("hh", 0.2, 0.3), Label("ay", 0.3, 0.5), Label("pau", 0.5, 0.6)]
PHONES = [(0, 0.1, ""), (0.1, 0.2, "sil"), (0.2, 0.3, "hh"), (0.3, 0.5, "ay"), (0.5, 0.6, "sp")]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "a.lab").write_text(text, encoding)
        return read_labels(tmp_path / "a.lab")

    return read


def textgrid(tiers, long=True):
    lines = ["xmin = 0", "xmax = 0.6", "tiers? <exists>", f"size = {len(tiers) + 1}", "item []:"]
    lines += ["item [1]:", 'class = "TextTier"', 'name = "tones"', "xmin = 0", "xmax = 0.6"]
    lines += ["points: size = 1", "points [1]:", "number = 0.4", 'mark = "H* ""7"" [1]"']
    for number, (name, intervals) in enumerate(tiers.items(), 2):
        lines += [f"item [{number}]:", 'class = "IntervalTier"', f'name = "{name}"', "xmin = 0", "xmax = 0.6"]
        lines.append(f"intervals: size = {len(intervals)}")
        for index, (start, end, text) in enumerate(intervals, 1):
            lines += [f"intervals [{index}]:", f"xmin = {start}", f"xmax = {end}", f'text = "{text}"']
    if not long:
        lines = [line.split(" = ")[-1].removeprefix("tiers? ") for line in lines if not line.endswith(":")]
    return 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n' + "\n".join(lines)


@pytest.mark.parametrize(
    "text",
    [
        "#\n0.2 125 pau\n0.3 125 hh\n0.5 125 ay\n0.6 125 pau\n",
        "separator ;\nnfields 1\n#\n 0.1 26 H#\n 0.2 26 ssil\n\n 0.3 26 hh ; id 3\n 0.5 26 ay;\n 0.6 26\n",
        "0 2000000 sil\n2000000 3000000 hh -7.5\n3000000 5000000 ay\n5000000 5000000 t\n5000000 6000000 sp\n",
        "0 2000000 x^x-sil+hh=ay@x_x/A:0-0+1\n2000000 3000000 x^sil-hh+ay=sil@1_2/B:1-1-2+3\n"
        "3000000 5000000 sil^hh-ay+sil=x@2_1\n5000000 6000000 hh^ay-sil+x=x@x_x\n",
        "0.2\t0.3\thh\n0.3\t0.5\tay\n0.5\t0.6\tSIL\n",
        "0 2000000 sil\n2000000 3000000 hh+ay\n3000000 5000000 hh-ay\n5000000 6000000 sp\n",
        "0 0.2 sil\n0.2 0.3 sil-hh\n0.3 0.5 hh-ay\n0.5 0.6 ay-sil\n",
        "0 0.1 s2 -9.5 sil -20 <s>\n0.1 0.2 s4 -1e+02\n0.2 0.25 s2 -3 hh+ay -7 HI\n0.25 0.3 s3 -4\n"
        "0.3 0.4 s2 hh-ay\n0.4 0.5 s4\n0.5 0.6 s2 sp\n",
        "0 0.2 sil_s2\n0.2 0.25 hh_s2\n0.25 0.3 hh_s3\n0.3 0.5 ay_s2\n0.5 0.6 sil_s2\n",
        textgrid({"phones": PHONES}),
        textgrid({"Mary": PHONES}, long=False),
    ],
)
def test_every_format_gives_the_same_labels(read, text):
    assert read(text) == HI


def test_states_are_joined_but_a_repeated_phone_is_not(read):
    rows = [f"{i * 500_000} {(i + 1) * 500_000} a^n-n+n=a[{i % 5 + 2}]" for i in range(10)]
    assert read("\n".join(rows)) == [Label("n", 0, 0.25), Label("n", 0.25, 0.5)]


def test_a_hyphen_may_be_part_of_a_phones_name(read):
    assert [label.phone for label in read("0 0.1 t\n0.1 0.2 ax-h\n")] == ["t", "ax-h"]


@pytest.mark.parametrize("long", [True, False])
def test_a_word_tier_marks_where_each_word_starts(read, long):
    phones = [(0, 0.1, "N"), (0.1, 0.2, "OW1"), (0.2, 0.3, "N"), (0.3, 0.4, "OW1"), (0.4, 0.6, "")]
    words = [(0, 0.2, "no"), (0.2, 0.4, "no"), (0.4, 0.6, "")]
    labels = read(textgrid({"Ann - words": words, "Ann - phones": phones}, long), "utf-16")
    expected = [("no", True), ("no", False), ("no", True), ("no", False), (None, False)]
    assert [(label.word, label.word_start) for label in labels] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "labels no phones"),
        ("#\n0.5 125 pau\n", "labels no phones"),
        ("#\n0.2 125 a\nnan 125 b\n", "line 3: expected an end time"),
        ("#\n0.2 125 a\n0.1 125 b\n", "line 3: the times run backwards"),
        ("0 2000000 a\n1000000 3000000 b\n", "line 2: the times run backwards"),
        ("x^x-sil+hh=ay\nx^sil-hh+ay=sil\n", "line 1: expected a start time"),
        ("0 0.1 s2\n0.1 0.2 s3\n", "line 1: states without their phones"),
        ("a\0b\0\0\0\0\0\1", "not plain text"),
        (textgrid({"phones": PHONES})[:-30], r"line \d+: the TextGrid is cut short"),
        (textgrid({"words": PHONES}), "name one interval tier 'phones'.*'words'"),
        (textgrid({"A - phones": PHONES, "B - phones": PHONES}), "name one interval tier"),
    ],
)
def test_bad_labels_are_named_with_the_cause(read, text, message):
    with pytest.raises(CorpusError, match=rf"a\.lab.*{message}"):
        read(text)

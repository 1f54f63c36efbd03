import pytest

from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.recordings import Recording
from wfst_tts.errors import CorpusError

FIRST, SECOND = "Well, it costs two pounds.", 'She said "no" to that.'
TEXTS = {"a1": FIRST, "a2": SECOND}
QUOTED = '"She said ""no"" to that."'
WAVS = {"wavs/a1.wav": "audio", "wavs/a2.flac": "audio"}
LABELS = "#\n0.2 125 a\n"


@pytest.fixture
def read(tmp_path):
    def read(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_corpus(tmp_path)

    return read


def texts(corpus):
    return {recording.name: recording.text for recording in corpus.recordings}


def reasons(corpus):
    return {problem.name: problem.reason for problem in corpus.problems}


@pytest.mark.parametrize(
    "table",
    [
        f"a1|{FIRST}\na2|{SECOND}",
        f"a1|Well, it costs £2.|{FIRST}\na2|{SECOND}|{SECOND}\n",
        f"a1|Well, it costs £2.|{FIRST}\na2|{SECOND}|\n",
        f"a1|Well, it costs £2.|{FIRST}\na2|{SECOND}\n",
        f"a1|{FIRST}|Well, it costs £2.\na2|{SECOND}|{SECOND}\n",
        f'a1,"Well, it costs\ttwo pounds."\na2,{QUOTED}\n',
        f"a1|ann|{FIRST}\na2|ann|{SECOND}\n",
        f"a1|{FIRST}|Ann Lee|2.5\na2|{SECOND}|Ann Lee|1.75\n",
        f"ann|a1|{FIRST}\nann|a2|{SECOND}\n",
        f"A1.WAV | {FIRST}\n\n|\nC:\\voice\\wavs\\a2.wav | {SECOND}\n",
        f"My recordings\n\nID|Text\na1|{FIRST}\n# checked\na2|{SECOND}\n",
        f"normalized_text|file_name|text\n{FIRST}|a1|Well, it costs £2.\n{SECOND}|a2|{SECOND}\n",
        f"sentence_id\tpath\tsentence\n7\ta1\t{FIRST}\n8\ta2\t{SECOND}\n",
        f"sep=;\na1;{FIRST};;\na2;{QUOTED};;\n",
        f'id,text\na1,"{FIRST}"\na2,{QUOTED}\n',
        f'"a1","Well, it costs\ntwo pounds."\n"a2",{QUOTED}\n',
        f"a1,{FIRST}\na2,{SECOND}\n",
        f"a1, {FIRST}\na2, {SECOND}\n",
        f"id, speaker, text\na1, ann, {FIRST}\na2, ann, {QUOTED}\n",
        f"a1, ann, {FIRST}\na2, ann, {SECOND}\na2, ann, {SECOND}\n",
        f'text,id\n"{FIRST}",a1\n{QUOTED},a2\n',
        f"a1 {FIRST}\na2 {SECOND}\n",
        f"a1|{FIRST}\na2|{SECOND}\na1|{FIRST}\n",
        f"a1|{FIRST}\r\na2|{SECOND}\r\n".encode("utf-16"),
    ],
)
def test_metadata_however_it_is_laid_out(read, table):
    corpus = read({**WAVS, "Metadata.csv": table})
    assert (texts(corpus), corpus.problems) == (TEXTS, [])


@pytest.mark.parametrize("separator", "|\t,;")
def test_an_unbalanced_quote_stays_in_its_row(read, separator):
    corpus = read({**WAVS, "metadata.csv": f'a1{separator}"Well, no\na2{separator}and so on."\n'})
    assert texts(corpus) == {"a1": '"Well, no', "a2": 'and so on."'}


def test_an_unquoted_comma_in_a_number_is_kept(read):
    corpus = read({**WAVS, "metadata.csv": "a1,It is 1,000 miles.\na2,So it is.\n"})
    assert texts(corpus)["a1"] == "It is 1,000 miles."


def test_a_quotation_after_a_comma_is_not_a_column(read):
    corpus = read({**WAVS, "metadata.csv": 'a1,He said, "Go home now."\na2,She said, "Not just yet."\n'})
    assert texts(corpus) == {"a1": 'He said, "Go home now."', "a2": 'She said, "Not just yet."'}


def test_a_spreadsheet_may_drop_leading_zeros(read):
    assert texts(read({"wavs/0012.opus": "audio", "metadata.csv": "12|Twelve."})) == {"0012": "Twelve."}


@pytest.mark.parametrize(
    "prompts",
    [
        f'( a1 "{FIRST}" )\n( a2 "She said \\"no\\" to that." )\n',
        f'My prompts\n;; checked\n(a1 "{FIRST}") ; again\n\n(A2.wav\t"{SECOND}")',
        f'( a1 "Well, it costs\n  two pounds." )\n( a2 "{SECOND}" )\n',
        f'( a1 "{FIRST} )\n( a2 “{SECOND}” )\n',
    ],
)
def test_festvox_prompts(read, prompts):
    corpus = read({**WAVS, "etc/txt.done.data": prompts})
    assert (texts(corpus), corpus.problems) == (TEXTS, [])


def test_a_festvox_voices_synthetic_prompts_are_not_its_recordings(read, tmp_path):
    synthetic = {"prompt-wav/a1.wav": "audio", "prompt-lab/a1.lab": LABELS}
    corpus = read({"wav/a1.wav": "audio", "etc/txt.done.data": '( a1 "Hi." )', **synthetic})
    assert corpus.recordings == [Recording("a1", tmp_path / "wav/a1.wav", "Hi.", None)]


@pytest.mark.parametrize("place", ["a1.txt", "A1.TXT", "txt/a1.txt", "a1.lab"])
def test_a_plain_folder(read, place):
    corpus = read(
        {"a1.WAV": "audio", "a1.mp3": "audio", "._a1.wav": "fork", place: " Hi there.\n", "README.txt": ""}
    )
    assert [(r.audio.name, r.text, r.labels) for r in corpus.recordings] == [("a1.WAV", "Hi there.", None)]
    assert not corpus.problems


def test_namesakes_in_different_folders_keep_their_own_texts(read):
    audio = {f"{day}/1.wav": "audio" for day in ("mon", "tue", "wed")}
    corpus = read({**audio, "mon/1.txt": "One.", "tue/1.txt": "Two."})
    assert (texts(corpus), list(reasons(corpus))) == ({"mon/1": "One.", "tue/1": "Two."}, ["wed/1"])


@pytest.mark.parametrize("place", ["lab/a1.lab", "labels/mono/a1.lab", "TextGrids/a1.TextGrid", "wav/a1.lab"])
def test_labels_are_found_and_need_no_text(read, tmp_path, place):
    corpus = read({"wav/a1.wav": "audio", place: LABELS})
    assert corpus.recordings == [Recording("a1", tmp_path / "wav/a1.wav", "", tmp_path / place)]


def test_links_are_followed_but_not_in_circles(read, tmp_path):
    (tmp_path / "wavs").symlink_to(".store")
    (tmp_path / "again").symlink_to(".")
    assert texts(read({".store/a1.wav": "audio", "metadata.csv": "a1|Hi."})) == {"a1": "Hi."}


def test_each_bad_row_is_one_problem(read):
    audio = {f"wavs/{name}.wav": "audio" for name in ("good", "blank", "twice", "split", "unlisted")}
    rows = (
        "gone|Lost.\ngood|Fine.\nblank|\ntwice|One.\ntwice|Two.\nsplit|This | that.\nempty|Hush.\nphone|Hi.\n"
    )
    corpus = read({**audio, "wavs/empty.wav": "", "wavs/phone.m4a": "audio", "metadata.csv": rows})
    expected = {
        "gone": "line 1: no audio file",
        "blank": "missing or empty",
        "twice": "lines 4 and 5: two different texts",
        "split": "line 6: expected 2 columns",
        "empty": "empty.wav is empty",
        "unlisted": "not listed",
    }
    assert texts(corpus) == {"good": "Fine.", "phone": "Hi."}
    assert len(corpus.problems) == len(expected)
    for name, reason in expected.items():
        assert reason in reasons(corpus)[name]


def test_bad_text_files_are_problems(read):
    audio = {f"{name}.wav": "audio" for name in "abc"}
    corpus = read({**audio, "a.txt": "Hi.", "b.txt": "Привет".encode("cp1251"), "d.txt": "Lost."})
    assert (list(texts(corpus)), sorted(reasons(corpus))) == (["a"], ["b", "c", "d"])
    assert "b.txt, line 1" in reasons(corpus)["b"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "holds no audio files"),
        (WAVS, "no transcripts were found .* a1.wav, a2.flac it holds nothing else"),
        ({**WAVS, "metadata.csv": "id|speaker\na1|ann\na2|ann"}, "transcript is missing"),
        ({**WAVS, "metadata.csv": "id|text\n"}, "lists no recordings"),
        ({**WAVS, "metadata.csv": "b1|Hello there.\n"}, "b1: .*line 1: no audio file"),
        ({**WAVS, "metadata.csv": b"PK\3\4\0\0\0\0\xff"}, r"metadata\.csv, line 1"),
    ],
)
def test_an_unusable_corpus_is_one_error(read, files, message):
    with pytest.raises(CorpusError, match=message):
        read(files)


def test_the_corpus_must_be_a_folder(tmp_path):
    with pytest.raises(CorpusError, match="does not exist"):
        read_corpus(tmp_path / "metadata.csv")
    (tmp_path / "metadata.csv").touch()
    with pytest.raises(CorpusError, match="give the folder"):
        read_corpus(tmp_path / "metadata.csv")

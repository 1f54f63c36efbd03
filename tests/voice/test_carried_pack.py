"""A voice that is built with an edited copy of English, whose folder is then deleted."""

import shutil
from pathlib import Path

import pytest

import wfst_tts
from wfst_tts.text.packs.pack import Pack

pytestmark = pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning")
NEW_WORD = "zzyx\tS IH1 T\n"


@pytest.fixture(scope="module")
def built(tmp_path_factory, copy_corpus):
    folder = tmp_path_factory.mktemp("carried")
    pack = shutil.copytree(Pack.load().folder, folder / "en")
    for name in ("g2p.fst.xz", "g2p_mirror.fst.xz", "prosody/accents.tsv"):
        (pack / name).unlink()
    manifest = (pack / "pack.toml").read_text().replace("en_US", "en_NZ")
    (pack / "pack.toml").write_text(manifest.replace('accents = "prosody/accents.tsv"', ""))
    with (pack / "lexicon.tsv").open("a") as file:
        file.write(NEW_WORD)
    copy_corpus(folder / "corpus", 3)
    wfst_tts.build_voice(folder / "corpus", folder / "kiwi.voice", pack=pack, codes=8, jobs=1)
    shutil.rmtree(pack)
    return folder / "kiwi.voice"


def phones(path, **language):
    return [phone.text for phone in wfst_tts.Voice.load(path, **language).say("zzyx").phones]


def test_the_voice_reads_with_its_own_pack_unless_given_another(built, tmp_path):
    (tmp_path / "same.tsv").write_text(NEW_WORD)
    assert phones(built) == phones(built, pack="en", lexicons=[tmp_path / "same.tsv"])
    assert phones(built) != phones(built, pack="en")
    assert [word.text for word in wfst_tts.Voice.load(built).say("$2").words] == ["two", "dollars"]


def test_only_a_voice_that_carries_a_pack_reports_one(built, voice):
    info = wfst_tts.Voice.load(built).info()
    assert (info["language_pack"], info["locale"]) == ("en", "en_NZ") and "carried_pack" in info
    assert "carried_pack" not in voice.info()


def test_the_pack_survives_every_rewriting(built, tmp_path, command, monkeypatch):
    monkeypatch.setattr("wfst_tts.build.training.tuning.default_sentences", lambda _: 20)
    monkeypatch.setattr("wfst_tts.build.shrinking.budget.SENTENCES", 20)
    tuned, fewer, shrunk = (tmp_path / name for name in ("tuned", "fewer", "shrunk"))
    wfst_tts.tune_voice(built, tuned, "Zzyx has 2.", jobs=1)
    assert command("voice", "exclude", tuned, "--unit", 5, "-o", fewer)[0] == 0
    budget = fewer.stat().st_size - 1
    wfst_tts.shrink_voice(fewer, shrunk, budget, jobs=1)
    assert shrunk.stat().st_size <= budget
    assert phones(shrunk) == phones(built)
    with pytest.raises(wfst_tts.VoiceError, match=r"smallest size that works is 2\.\d+MB"):
        wfst_tts.shrink_voice(fewer, shrunk, 1_000_000, jobs=1)


def test_a_server_holds_voices_of_several_locales(built, serve):
    server = serve("--voice", Path(__file__).parent / "formats" / "plain-1.voice", "--voice", built)
    assert server.ask("/locales")[2] == b"en_US\nen_NZ\n"
    assert b"kiwi en_NZ " in server.ask("/voices")[2]
    assert server.ask("/process?INPUT_TEXT=zzyx&VOICE=kiwi")[2].startswith(b"RIFF")

import json

from wfst_tts.cli import main


def test_one_line_out_for_each_line_in(capsys):
    main(["phonemize", "Yes, no.\n\nOne. Two"])
    assert capsys.readouterr().out == "Y EH1 S | pau | N OW1\n\nW AH1 N | pau | T UW1\n"


def test_json(capsys):
    main(["phonemize", "--json", "She READ."])
    assert json.loads(capsys.readouterr().out) == [
        {"word": "she", "phones": ["SH", "IY1"]},
        {"word": "read", "phones": ["R", "EH1", "D"]},
    ]


def test_an_unreadable_line_is_named(capsys):
    assert main(["phonemize", "yes\nда"]) == 1
    assert "line 2: " in capsys.readouterr().err


def test_ipa(capsys):
    main(["phonemize", "--ipa", "About cheese."])
    assert capsys.readouterr().out == "ə b ˈaʊ t | tʃ ˈi z\n"

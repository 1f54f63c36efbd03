import re

import pytest


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("---\ntitle: Notes\ntags: [a]\n---\n# Hello {#top}\nText", "Hello\n\nText"),
        ('+++\ntitle = "Notes"\n+++\nText', "Text"),
        ("---\nBetween two rules.\n\n---\nText", "Between two rules.\n\nText"),
        ("| Fruit | Kilos |\n|:--|--:|\n| Figs | 12 |", "Fruit; Kilos\nFigs; 12"),
        ("Run `make`:\n\n```sh\nrm x\n```\n\n    indented\n\nDone.", "Run make:\n\nDone."),
        (
            "[![CI](https://img.shields.io/x)](y) See [the guide][g] ![a fox](f.png).\n\n[g]: http://a.b",
            "See the guide a fox .",
        ),
        ("- [x] Tea\n- [ ] ~~Milk~~ Cream\n\n3. Boil\n4. Pour", "Tea\nCream\n\n3. Boil\n4. Pour"),
        ("A claim.[^a]\n\n[^a]: Its source.", "A claim.\n\n1. Its source."),
        ("> [!NOTE]\n> Mind it.\n\n!!! tip\n    Indented.", "Note: Mind it.\n\nTip\n\nIndented."),
        (
            "A Vec<T>, a <title>, `</title>` and 2 < 3 <kbd>Ctrl</kbd><!-- no -->",
            "A Vec<T>, a <title>, </title> and 2 < 3 Ctrl",
        ),
        (
            r"So \(a_1 * b_1 * c\) is $x_i$, \(not\) $5 or *$6*.",
            r"So \(a_1 * b_1 * c\) is $x_i$, (not) $5 or $6.",
        ),
    ],
)
def test_markdown_is_read_as_it_is_shown(read, source, text):
    assert read("markdown", source) == text


@pytest.mark.parametrize(
    "line", [lambda n: ">" * n + f" w{n}\n", lambda n: "  " * n + f"- w{n}"], ids=["quotes", "lists"]
)
def test_no_depth_of_nesting_loses_a_word(read, line):
    source = "\n".join(map(line, range(1, 121))) + "\n\nw121"
    assert re.findall(r"w(\d+)", read("markdown", source)) == [str(n) for n in range(1, 122)]


def test_code_is_read_on_request(read):
    assert read("markdown", "```\nA = 1\nB = 2\n```", read_code=True) == "A = 1\nB = 2"

import random
from itertools import pairwise

import pynini
import pytest
import pywrapfst

from wfst_tts.fst.att import parse_machine


def parse(text, path=None, expect_acceptor=False):
    return pynini.Fst.from_pywrapfst(parse_machine(text.encode(), path, expect_acceptor))


def strings(fst):
    paths = fst.paths(input_token_type=fst.input_symbols(), output_token_type=fst.output_symbols())
    return sorted((read, written, float(weight)) for read, written, weight in paths.items())


@pytest.mark.parametrize("acceptor", [False, True])
def test_what_openfst_prints_is_read_back(acceptor):
    rng = random.Random(3)
    for _ in range(20):
        words = ["".join(rng.choices("ab é", k=3)) for _ in range(6)]
        rows = [(a, a if acceptor else b, str(rng.randint(0, 3) / 2)) for a, b in pairwise(words)]
        fst = pynini.string_map(rows)
        assert pywrapfst.isomorphic(parse(fst.print(acceptor=acceptor)), fst)


@pytest.mark.parametrize(
    ("text", "expect_acceptor", "expected"),
    [
        ("0 1 go\n1 2 <eps>\n2 3 home 1.5\n3\n", False, ("go home", "go home", 1.5)),
        ("utterance1\n7 900000000 go 2\n900000000 0.5\n\n", True, ("go", "go", 2.5)),
        ("0 1 two 2\n1\n", False, ("two", "2", 0)),
        ("0 1 0 zero\n1\n", False, ("0", "zero", 0)),
    ],
)
def test_symbols_as_strings(text, expect_acceptor, expected):
    assert strings(parse(text, expect_acceptor=expect_acceptor)) == [expected]


def test_tables_beside_the_file(tmp_path):
    (tmp_path / "a.isyms").write_text("<eps> 0\ncat 7\n")
    (tmp_path / "a.osyms").write_text("<eps>\t0\ndog\t7\n")
    path = tmp_path / "a.fst.txt"
    for text in "0 1 7 7\n1\n", "0 1 cat dog\n1\n", "0 1 7 dog\n1\n":
        assert strings(parse(text, path)) == [("cat", "dog", 0)]
    with pytest.raises(ValueError, match=r"'8' is not in .*a\.osyms"):
        parse("0 1 7 8\n1\n", path)
    (tmp_path / "a.osyms").write_text("dog\n")
    with pytest.raises(ValueError, match=r"a\.osyms:1: expected a symbol and its number"):
        parse("0 1 7 7\n1\n", path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "empty"),
        ("\0\1\2", "not a binary FST"),
        ("0 1 a\nx y z\n", "line 2 is not AT&T text"),
        ("0 1 a b\n", "no final state"),
        ("0 1 a b heavy\n1\n", "line 1: 'heavy' is not a weight"),
        ("0 1 a b nan\n1\n", "not a weight"),
        ("0 1 a b 1\n1 2 c\n2\n", "line 2 has no output label"),
        ("key\n0 1 5 1.5,20.25,1_2_2\n1\n", "lattice-to-fst"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(ValueError, match=message):
        parse(text)

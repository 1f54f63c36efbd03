"""FST and FAR files as OpenFst writes them, whole and damaged."""

import re
import shutil
import subprocess

import pynini
import pytest
import pywrapfst

from wfst_tts.fst.att import parse_machine
from wfst_tts.fst.parsing import parse_far, parse_fst


def machine(kind="vector", arc_type="standard"):
    symbols = pynini.SymbolTable()
    for symbol in "<eps>", "a", "b":
        symbols.add_symbol(symbol)
    fst = pynini.accep("a b", token_type=symbols, arc_type=arc_type).set_input_symbols(symbols)
    return pywrapfst.convert(fst, kind)


@pytest.mark.parametrize("kind", ["vector", "const"])
@pytest.mark.parametrize("arc_type", ["standard", "log", "log64"])
def test_a_whole_machine_is_read(kind, arc_type):
    fst = machine(kind, arc_type)
    assert pywrapfst.equal(parse_fst(fst.write_to_string()), fst)


@pytest.mark.skipif(not shutil.which("fstconvert"), reason="needs OpenFst's tools")
@pytest.mark.parametrize("kind", ["compact_acceptor", "compact_unweighted", "edit"])
def test_the_remedies_for_another_type_of_fst_work(kind):
    data = machine(kind).write_to_string()
    with pytest.raises(ValueError, match=f"of the type {kind}; convert it") as refusal:
        parse_machine(data, None, True)
    tool, call = re.search(r"with (fst.*), or with (.*)$", str(refusal.value)).groups()
    converted = eval(call, {"pywrapfst": pywrapfst, "fst": machine(kind)}).write_to_string()
    for remedied in converted, subprocess.check_output(tool.split(), input=data):
        assert pywrapfst.equal(parse_machine(remedied, None, True), machine())


@pytest.mark.parametrize("far_type", ["sttable", "stlist"])
def test_a_whole_archive_is_read(tmp_path, far_type):
    machines = {"one": pynini.accep("1"), "two": pynini.cross("2", "two")}
    with pynini.Far(str(tmp_path / "a.far"), "w", far_type=far_type) as far:
        for name, fst in machines.items():
            far[name] = fst
    found = parse_far((tmp_path / "a.far").read_bytes())
    assert list(found) == list(machines)
    assert all(pywrapfst.equal(found[name], fst) for name, fst in machines.items())


@pytest.mark.parametrize("kind", ["vector", "const"])
def test_damage_is_refused_or_harmless(kind):
    whole = machine(kind).write_to_string()
    for at in range(len(whole)):
        with pytest.raises(ValueError, match="it is"):
            parse_fst(whole[:at])
        for byte in b"\x01", b"\x7f", b"\xff":
            try:
                fst = parse_fst(whole[:at] + byte + whole[at + 1 :])
            except ValueError:
                continue
            assert len(list(fst.states())) <= 3

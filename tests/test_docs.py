"""The README and every tutorial are run as a reader would run them, from top to bottom in an empty folder.

A `sh` block must succeed. A `console` block must also print what it shows, where "..." stands for anything.
A page's `python` blocks share their names, and one marked `file=NAME` is saved under that name instead.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts import draw_unit_transducer as drawing

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
TUTORIALS = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(<!-- not tested: .*? -->\n)?```(\w*)(?: file=(\S+))?\n((?s:.*?))^```$", re.MULTILINE)
LINK = re.compile(r"\]\((?!http)([^)#]*)#?([^)]*)\)")
OWN_RECORDINGS = "it needs your recordings"  # the one excuse that a tutorial has
TOOLS = {"fstcompose": "fstcompose", "grammar draw": "dot"}  # what a page mentions, and what that needs


def shell(script):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "warning" not in done.stderr, f"{script}\n{done.stderr}"
    return done.stdout


@pytest.mark.filterwarnings("error::wfst_tts.SpeechWarning")
@pytest.mark.parametrize("page", [README, *TUTORIALS], ids=lambda page: page.stem)
def test_every_block_runs(page, tmp_path, monkeypatch):
    blocks = BLOCK.findall(page.read_text())
    assert blocks and 2 * len(blocks) == page.read_text().count("```")
    for mention, tool in TOOLS.items():
        if any(mention in code for *_, code in blocks) and not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    monkeypatch.chdir(tmp_path)
    names = {}
    for untested, language, file, code in blocks:
        if untested:
            assert page == README or OWN_RECORDINGS in untested, "every block of a tutorial must run"
        elif file:
            Path(file).write_text(code)
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "console":
            for step in re.split(r"^\$ ", code, flags=re.MULTILINE)[1:]:
                line, _, shown = step.partition("\n")
                printed = shell(line)
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (line, printed)
        else:
            assert language == "sh", f"cannot run a block of {language or 'no language'}"
            shell(code)
    audio = list(tmp_path.glob("*.wav"))
    assert audio or OWN_RECORDINGS in page.read_text()
    assert all(path.stat().st_size > 10_000 for path in audio)


def test_every_link_leads_somewhere():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", BLOCK.sub("", path.read_text()), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = [(page, *link) for page in PAGES for link in LINK.findall(BLOCK.sub("", page.read_text()))]
    assert links
    for page, file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{page}: {file}#{anchor}"


def test_the_drawing_marks_one_path_that_says_the_word(voice):
    database = voice._database
    tiny = drawing.tiny_database(database)
    graph = drawing.graph(tiny, drawing.best_labels(database, tiny))
    marked = [line for line in graph.splitlines() if drawing.CHOSEN in line]
    said = re.findall(r'label=" (\w+\.\d)/', "".join(marked))
    assert sorted(said) == ["OW.1", "OW.2", "pau.1", "pau.2"]
    assert sum("<join>" in line for line in marked) == 2  # one inside the word, and one at its end

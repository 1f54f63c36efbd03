"""CPU time from text to phone lattice, in a new process and then a sentence at a time.

    python -m benchmarks.text [FILE]

FILE has one sentence a line. Run it twice after installing, since the first use of a pack compiles it.
"""

import argparse
import importlib
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def timed(name: str, count: int = 1) -> Iterator[None]:
    start = time.process_time()
    yield
    milliseconds = 1000 * (time.process_time() - start) / count
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:<36}{milliseconds:8.2f} ms{peak:8.0f} MB peak")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path, nargs="?", default=Path(__file__).with_name("sentences.txt"))
    lines = parser.parse_args().file.read_text("utf-8").splitlines()
    with timed("import pynini"):
        importlib.import_module("pynini")
    with timed("import the front end"):
        from wfst_tts.text.frontend import FrontEnd
    with timed("FrontEnd() and the first sentence"):
        front_end = FrontEnd()
        next(front_end.sentences(lines[0]))
    with timed("the first unknown word"):
        front_end.pronouncer.variants("blorvish")
    for name in "a sentence, its words new", "a sentence, its words seen":
        with timed(name, len(lines)):
            for line in lines:
                list(front_end.sentences(line))
    with timed("of which normalisation", len(lines)):
        for line in lines:
            list(front_end.normalizer.sentences(line))


if __name__ == "__main__":
    main()

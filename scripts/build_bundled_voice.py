"""Build the bundled voice from its corpus, and store its tables beside that.

python scripts/build_bundled_voice.py
"""

import tempfile
from pathlib import Path

import wfst_tts
from wfst_tts.runtime.atomic import replacing
from wfst_tts.voice.bundled import CORPUS, TABLES
from wfst_tts.voice.compact import write_compact
from wfst_tts.voice.loading import open_voice


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder) / "bundled.voice"
        print(wfst_tts.build_voice(CORPUS, built, progress=True).summary)
        with replacing(TABLES) as file:
            write_compact(file, open_voice(built).tables, [])


if __name__ == "__main__":
    main()

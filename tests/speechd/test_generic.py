"""Release 0.2's example, of which users have copies. It runs `say` from the server's generic driver."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

DRIVER = Path("/usr/lib/speech-dispatcher-modules/sd_generic")
CONFIGURATION = Path(__file__).with_name("generic.conf")
TEXT = "--help isn't $(touch run) at the café. `touch run` Two."

pytestmark = pytest.mark.skipif(not DRIVER.exists(), reason="needs speech-dispatcher")


def heard(tmp_path, text, language):
    """What the player is first given."""
    for player in ("play", "aplay", "paplay"):
        (tmp_path / player).write_text("#!/bin/sh\ncat > playing && mv playing heard\n")
        (tmp_path / player).chmod(0o755)
    (tmp_path / ".libao").write_text("default_driver=null\n")
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.defpath])
    messages = (
        "INIT\nAUDIO\naudio_output_method=libao\n.\n"
        f"SET\nrate=50\npitch=0\nvolume=100\nlanguage={language}\n.\nSPEAK\n<speak>{text}</speak>\n.\n"
    )
    with subprocess.Popen(
        [DRIVER, CONFIGURATION],
        stdin=subprocess.PIPE,
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "HOME": str(tmp_path)},
    ) as driver:
        driver.stdin.write(messages.encode())
        driver.stdin.flush()
        deadline = time.monotonic() + 60
        while not (tmp_path / "heard").exists() and driver.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
        driver.kill()
    return (tmp_path / "heard").read_bytes()


def test_it_speaks_the_text_as_text_at_the_rate_asked_for(voice, tmp_path):
    assert heard(tmp_path, TEXT, "en")[44:] == voice.say(TEXT, rate=2).samples.tobytes()
    assert not (tmp_path / "run").exists()

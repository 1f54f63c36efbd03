"""Hatchling's hook that compiles the English rules into the wheel, so that first use need not."""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import zlib
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PLACE = "wfst_tts/precompiled"
COMPILE = """
from wfst_tts.text.normalization.pack_rules import pack_rules
from wfst_tts.text.packs.pack import Pack
pack_rules(Pack.load("en"))
"""


class Precompile(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        if version == "editable":
            # pip does this for an ordinary install. Where Python may not, every start would compile them.
            compileall.compile_dir(root / "wfst_tts", quiet=1)
        if not find_spec("pynini"):
            return
        shutil.rmtree(root / PLACE, ignore_errors=True)
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"WFST_TTS_CACHE": cache}
            subprocess.run([sys.executable, "-c", COMPILE], cwd=root, env=environment, check=True)
            (root / PLACE).mkdir()
            for machines in Path(cache).glob("rules-*/machines"):
                (root / PLACE / machines.parent.name).write_bytes(zlib.compress(machines.read_bytes()))
        if version != "editable":
            build_data["artifacts"].append(f"/{PLACE}/")

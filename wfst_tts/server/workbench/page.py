"""The workbench as one HTML document that loads nothing else."""

import base64
import hashlib
import json
from pathlib import Path
from string import Template
from typing import Any

_FOLDER = Path(__file__).parent
_SCRIPTS = ("signal.js", "plot.js", "page.js")


def page(state: dict[str, Any]) -> str:
    """`state` holds an "explanation" to show, or the "voices" of a server to ask for one."""
    script, style = "\n".join(map(_read, _SCRIPTS)), _read("page.css")
    return Template(_read("page.html")).substitute(
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
        # Without a "<", nothing in the data can end its element.
        state=json.dumps(state, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"

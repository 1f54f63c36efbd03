"""A page as one HTML document that loads nothing from elsewhere."""

import base64
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

_SHARED = Path(__file__).parent


def document(folder: Path, scripts: Sequence[str], state: dict[str, Any]) -> str:
    """The page named as `folder` is, from its body.html, style.css and `scripts`, which can read `state`."""
    script = _read(_SHARED / "controls.js", *(folder / name for name in scripts))
    style = _read(_SHARED / "style.css", folder / "style.css")
    return Template(_read(_SHARED / "frame.html")).substitute(
        name=folder.name,
        body=_read(folder / "body.html"),
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
        # Without a "<", nothing in the data can end its element.
        state=json.dumps(state, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _read(*paths: Path) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"

"""The workbench's page."""

from pathlib import Path
from typing import Any

from wfst_tts.server.pages.document import document


def page(state: dict[str, Any]) -> str:
    """`state` holds an "explanation" to show, or the "voices" of a server to ask for one."""
    return document(Path(__file__).parent, ("signal.js", "plot.js", "sentence.js", "page.js"), state)

"""Starting the studio, and opening its page."""

import logging
import os
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import uvicorn

from wfst_tts.server.connections import Connection
from wfst_tts.server.running import listen
from wfst_tts.server.service import CLOSING_SECONDS
from wfst_tts.server.studio.draft import Draft
from wfst_tts.server.studio.folder import StudioFolder
from wfst_tts.server.studio.routes import Studio
from wfst_tts.server.studio.sitting import Sitting
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.reader import Text

logger = logging.getLogger("wfst_tts")


def record(
    root: Path, given: dict[str, Any], read_script: Callable[[Path], Text], port: int, browser: bool
) -> None:
    """Until Ctrl-C. Of the script, pack, lexicons and grammars, any not `given` are the last sitting's."""
    with listen("127.0.0.1", port, "--port") as listener, closing(StudioFolder(root)) as folder:
        arguments = folder.notes.arguments | given
        language = {name: value for name, value in arguments.items() if name != "script"}
        if remembered := [name for name in arguments if name not in given]:
            logger.info("going on with the %s of the last sitting", " and ".join(remembered))
        script = read_script(Path(arguments["script"])) if "script" in arguments else None
        sitting = Sitting(folder, script, FrontEnd(**language))
        folder.notes.arguments = arguments
        folder.write_notes()

        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        with closing(Studio(sitting, Draft(root, folder.hidden / "draft.voice", language))) as studio:
            logger.info("recording into %s; the studio is at %s (Ctrl-C ends it)", root, address)
            if browser and _has_screen():
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            config = uvicorn.Config(
                studio,
                loop="asyncio",
                http=Connection,
                ws="none",
                lifespan="off",
                log_level="error",
                timeout_graceful_shutdown=CLOSING_SECONDS,
            )
            uvicorn.Server(config).run([listener])


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))

"""Making the module known to one user's Speech Dispatcher, and taking it away again.

The server finds the modules in the user's folder by itself, but only if its configuration has no AddModule
line. So adding such a line to a configuration that has none would lose the user every other voice.
"""

import os
import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from wfst_tts.runtime.atomic import make_folder, replacing

NAME = "wfst-tts"
SYSTEM_FOLDER = Path("/etc/speech-dispatcher")

_CONFIGURATION = "speechd.conf"
_KEPT_VARIABLES = "WFST_TTS_CACHE", "WFST_TTS_VOICES"  # the server may not be started from the user's shell
_HEADING = "# Added by `wfst-tts speechd --install`"
_SET_ASIDE = "# Replaced by `wfst-tts speechd --install`: "
_OURS = re.compile(rf"^{re.escape(_HEADING)}\r?\nAddModule .*\n?", re.M)
_SAME_NAME = re.compile(rf"""^(?=[ \t]*AddModule\s+["']?{NAME}["'\s])""", re.M | re.I)
_DIRECTIVE = re.compile(r"""^[ \t]*(AddModule|Include)[ \t]+["']?([^"'\r\n]+)""", re.M | re.I)
_DEEPEST_INCLUDE = 8


def install(arguments: Sequence[str]) -> Iterator[Path]:
    """Have the server run `wfst-tts speechd ARGUMENTS`. Yields each file as it is written."""
    launcher, own = _launcher(), _own_configuration()
    make_folder(_data_home())  # the server's path to the launcher leads through it
    variables = {name: os.environ[name] for name in _KEPT_VARIABLES if os.environ.get(name)}
    lines = [
        "#!/bin/sh",
        _HEADING,
        *(
            f"export {name}={shlex.quote(str(Path(v).expanduser().absolute()))}"
            for name, v in variables.items()
        ),
        f"exec {shlex.join([sys.executable, '-P', '-m', 'wfst_tts', 'speechd', *arguments])}\n",
    ]
    _write(launcher, "\n".join(lines))
    launcher.chmod(0o755)
    yield launcher

    in_force = own if own.exists() else SYSTEM_FOLDER / _CONFIGURATION
    before = _read(in_force)
    text = _without_module(before)
    if _lists_modules(text, in_force.parent):
        quoted = re.sub(r'(["\\])', r"\\\1", str(launcher))
        text = _SAME_NAME.sub(_SET_ASIDE, text).removesuffix("\n")
        text += f'\n{_HEADING}\nAddModule "{NAME}" "{quoted}" ""\n'
    if text != before:
        if (
            in_force != own
        ):  # the user's file takes the place of the system's, and includes from its own folder
            text = re.sub(r'(?im)^([ \t]*Include[ \t]+")(?!/)', lambda m: f"{m[1]}{SYSTEM_FOLDER}/", text)
        _write(own, text)
        yield own


def uninstall() -> Iterator[Path]:
    """Yields each file as it is changed or removed."""
    launcher, own = _launcher(), _own_configuration()
    if (text := _without_module(before := _read(own))) != before:
        _write(own, text)
        yield own
    if launcher.exists():
        launcher.unlink()
        yield launcher


def _without_module(configuration: str) -> str:
    return _OURS.sub("", configuration).replace(_SET_ASIDE, "")


def _lists_modules(configuration: str, folder: Path, depth: int = 0) -> bool:
    for directive, value in _DIRECTIVE.findall(configuration):
        if directive.lower() == "addmodule":
            return True
        pattern = folder / value.strip()
        files = pattern.parent.glob(pattern.name) if depth < _DEEPEST_INCLUDE else ()
        if any(_lists_modules(_read(file), folder, depth + 1) for file in files):
            return True
    return False


def _data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")


def _launcher() -> Path:
    return _data_home().resolve().parent / "libexec/speech-dispatcher-modules" / f"sd_{NAME}"


def _own_configuration() -> Path:
    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    return folder / "speech-dispatcher" / _CONFIGURATION


def _read(path: Path) -> str:
    """Whatever its encoding and line ends, so that it is written back as it was."""
    return os.fsdecode(path.read_bytes()) if path.is_file() else ""


def _write(path: Path, text: str) -> None:
    make_folder(path.parent)
    with replacing(path) as file:
        file.write(os.fsencode(text))

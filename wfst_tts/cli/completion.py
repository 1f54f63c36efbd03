"""`wfst-tts completion`: a script with which a shell completes commands, options, files and voices."""

import argparse
from functools import partial
from pathlib import Path

from wfst_tts.cli.arguments import Commands, add_command, output_path

_NAMES = "wfst-tts voice list --names 2>/dev/null"
_VOICES = {
    "bash": "_wfst_tts_voices_and_files",
    "zsh": "_wfst_tts_voices_and_files",
    "fish": f"({_NAMES}; __fish_complete_path (commandline -ct))",
    "preamble": {
        "bash": f"""_wfst_tts_voices_and_files() {{
  local name
  while IFS= read -r name; do [[ $name == "$1"* ]] && printf '%s\\n' "$name"; done < <({_NAMES})
  compgen -f -- "$1"
}}""",
        "zsh": f"""_wfst_tts_voices_and_files() {{
  compadd -- ${{(f)"$({_NAMES})"}}
  _files
}}""",
    },
}
_PATH_NAMES = ("FILE", "OUT", "PACK", "GRAMMAR")


def register(commands: Commands, program: argparse.ArgumentParser) -> None:
    parser = add_command(
        commands,
        "completion",
        "print a script that completes these commands in your shell",
        "wfst-tts completion bash",
    )
    parser.add_argument("shell", choices=("bash", "zsh", "fish"))
    parser.set_defaults(run=partial(_run, program))


def _run(program: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    import shtab

    parsers = [program]
    for parser in parsers:
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                parsers += action.choices.values()
            elif action.metavar == "TEXT" and args.shell == "zsh":
                vars(action)["complete"] = {"zsh": "()"}  # or zsh would ask for it, and complete no option
            elif action.dest == "voice":
                vars(action)["complete"] = _VOICES
            elif action.type in (Path, output_path) or action.metavar in _PATH_NAMES:
                vars(action)["complete"] = shtab.FILE
    print(shtab.complete(program, args.shell))

"""Running the Python of a grammar that the user named, with its mistakes reported by file and line."""

import contextlib
import importlib.util
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType

from wfst_tts.errors import GrammarError

_MODULE = "wfst_tts_grammar"
_ONE_AT_A_TIME = threading.RLock()


@contextlib.contextmanager
def running(path: Path) -> Iterator[ModuleType]:
    """The module in a .py file, or the package in a folder. Errors in the block are laid at its door.

    A folder without an __init__.py gets a `rules()` that joins those of its modules.
    """
    script = (path / "__init__.py" if path.is_dir() else path).absolute()
    spec = importlib.util.spec_from_file_location(
        _MODULE, script, submodule_search_locations=[str(script.parent)]
    )
    if spec is None or spec.loader is None or not (script.is_file() or any(path.glob("*.py"))):
        raise GrammarError(f"{path}: expected a .py file, or a folder of them")
    with _ONE_AT_A_TIME:
        loaded, search_path = set(sys.modules), list(sys.path)
        if not path.is_dir():
            sys.path.append(str(script.parent))  # for the modules beside it
        module = sys.modules[_MODULE] = importlib.util.module_from_spec(spec)
        # Bytecode is checked by size and whole seconds, so it could hide a quick edit.
        was_set, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            if script.is_file():
                spec.loader.exec_module(module)
            else:
                vars(module).update(_joined(path))
            yield module
        except (Exception, SystemExit) as error:
            raise GrammarError(_located(error, script)) from error
        finally:
            sys.dont_write_bytecode, sys.path[:] = was_set, search_path
            for name in set(sys.modules) - loaded:
                file = Path(getattr(sys.modules[name], "__file__", None) or "")
                if name.partition(".")[0] == _MODULE or _belongs(file, script):
                    del sys.modules[name]


def _joined(folder: Path) -> dict[str, Callable[[], list[object]]]:
    importlib.invalidate_caches()
    names = sorted(file.stem for file in folder.glob("*.py") if "." not in file.stem)
    modules = [importlib.import_module(f"{_MODULE}.{name}") for name in names]
    makers = dict.fromkeys(module.rules for module in modules if callable(getattr(module, "rules", None)))
    return {"rules": lambda: [rule for maker in makers for rule in maker()]} if makers else {}


def _located(error: BaseException, script: Path) -> str:
    if isinstance(error, SyntaxError):
        return f"{error.filename or script}:{error.lineno}: {error.msg}"
    if isinstance(error, GrammarError) and Path(str(error).partition(":")[0]).suffix:
        return str(error)  # it names its own file
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if _belongs(Path(frame.filename), script)]
    place = f"{own[-1].filename}:{own[-1].lineno}" if own else script if script.exists() else script.parent
    kind = "" if isinstance(error, GrammarError) else f"{type(error).__name__}: "
    return f"{place}: {kind}{error}"


def _belongs(file: Path, script: Path) -> bool:
    return file == script or (file.parent == script.parent and file.is_file())

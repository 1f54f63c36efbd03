"""Makes a Python on Linux lack what it lacks on Windows, and refuse what Windows refuses."""

import errno
import os
import select
import signal
import sys
import warnings
from contextlib import suppress

UNIX_ONLY = {
    os: "pread pwrite preadv fork forkpty posix_fadvise sched_getaffinity killpg getuid setsid mkfifo nice "
    "fchmod fdatasync O_TMPFILE O_NONBLOCK",
    select: "poll epoll",
    signal: "pthread_sigmask SIGKILL SIGPIPE SIGHUP SIGALRM SIGUSR1 alarm setitimer",
}
OURS = os.sep + "wfst_tts" + os.sep


class Lacking(type(os)):
    """Only our own code misses them. The standard library and loky have their own code for Windows."""

    def __getattribute__(self, name):
        if name in super().__getattribute__("lacks") and OURS in sys._getframe(1).f_code.co_filename:
            raise AttributeError(f"there is no {name} on Windows")
        return super().__getattribute__(name)


for module, names in UNIX_ONLY.items():
    module.lacks = set(names.split())
    module.__class__ = Lacking


def importing(name, scope=None, *more, real=__import__, **named):
    if name in ("fcntl", "resource", "termios", "pwd") and OURS in (scope or {}).get("__file__", ""):
        raise ModuleNotFoundError(name)
    return real(name, scope, *more, **named)


def refuse_open_files(event, arguments):
    """Windows neither renames, replaces nor removes a file that is open, or a folder that holds one."""
    if event in ("os.rename", "os.remove", "shutil.rmtree"):
        paths = [os.path.realpath(path) for path in arguments[: 1 + (event == "os.rename")]]
        for number in os.listdir("/proc/self/fd"):  # noqa: PTH208
            with suppress(FileNotFoundError):
                held = os.readlink(f"/proc/self/fd/{number}")  # noqa: PTH115
                if any(f"{held}/".startswith(f"{path}/") for path in paths if path.startswith(WATCHED)):
                    raise PermissionError(errno.EACCES, "it is being used by another process", held)


WATCHED = os.path.realpath(os.environ["WINDOWS_DRIVE"])
sys.modules["builtins"].__import__ = importing
sys.addaudithook(refuse_open_files)
warnings.filterwarnings("error", category=EncodingWarning, module="wfst_tts")

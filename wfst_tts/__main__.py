"""The `wfst-tts` program: the command line, in a process set up to start and end quickly."""

import gc
import io
import os
import signal
import sys

from wfst_tts.errors import NO_OPENFST, OPENFST_MODULES

_DASK_LOGGERS = "distributed", "distributed.client"
_ASCII = "ascii", "ANSI_X3.4-1968"


def run() -> None:
    # Importing makes many objects and no garbage, and looking for some would take a tenth of a short run.
    gc.set_threshold(100_000)
    if sys.argv[1:2] in (["say"], ["serve"]):  # speaking uses one thread, and starting more takes time
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.environ.setdefault("MKL_NUM_THREADS", "1")
    # Dask would log the tracebacks behind what we report in a line.
    os.environ.setdefault("DASK_LOGGING", repr(dict.fromkeys(_DASK_LOGGERS, "critical")))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A locale of bare ASCII is one that nobody chose, and so is the code page of a pipe on Windows.
        encoding = "utf-8" if sys.stdout.encoding in _ASCII or sys.platform == "win32" else None
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        from wfst_tts.cli import main

        status = main()
    except ModuleNotFoundError as error:
        if error.name not in OPENFST_MODULES:
            raise
        print(f"wfst-tts: {NO_OPENFST}", file=sys.stderr)
        status = 1
    except KeyboardInterrupt:  # while importing, or a second one while the first is cleared up
        status = 128 + signal.SIGINT
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()

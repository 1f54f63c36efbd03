"""Where jobs run: on a thread of the server's own process, or in processes of their own.

The server's process keeps every connection, so a worker that dies takes no client with it.
"""

import asyncio
import gc
import logging
import multiprocessing
import os
import pickle
import select
import signal
import socket
import stat
import struct
import threading
import warnings
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NoReturn, Protocol

from wfst_tts.errors import Error, SpeechWarning, VoiceError
from wfst_tts.server.jobs import Outcome, Runner, Step
from wfst_tts.server.voices import Voices

_LENGTH = struct.Struct("<Q")
_CHANNEL_BYTES = 1 << 20  # room for a sentence's audio, so that a worker can go on to the next
_SHORTEST_LIFE_SECONDS = 0.5  # a worker that keeps dying is replaced no faster

_Process = tuple[int, Callable[[], int]]  # its number, and a way to end it and learn its status

logger = logging.getLogger("wfst_tts")


class Died(Exception):
    """A worker's process ended. `during` is whether it had reached this step."""

    def __init__(self, during: bool) -> None:
        self.during = during


class Worker(Protocol):
    """Takes steps one at a time, in the order in which they come."""

    quiet: bool  # whether a death goes unreported

    async def start(self) -> None: ...

    async def stop(self) -> None: ...

    async def life(self) -> int:
        """Wait until it can take steps. The number changes whenever it has lost its jobs."""

    async def advance(self, step: Step) -> Outcome: ...

    def drop(self, number: int) -> None: ...


class ThreadWorker:
    quiet = False

    def __init__(self, voices: Voices) -> None:
        self._runner, self._thread = Runner(voices), ThreadPoolExecutor(1, "speech")

    async def start(self) -> None:
        pass

    async def stop(self) -> None:
        pass

    async def life(self) -> int:
        return 1

    async def advance(self, step: Step) -> Outcome:
        return await asyncio.wrap_future(self._thread.submit(self._runner.advance, step))

    def drop(self, number: int) -> None:
        self._thread.submit(self._runner.drop, number)


class ProcessWorker:
    """A fork of this process, which shares the loaded voices' memory, and is replaced if it dies.

    Where there is no fork, it is a new process, which loads the voices again.
    """

    quiet = False

    def __init__(self, voices: Voices) -> None:
        self._voices, self._lives, self._alive = voices, 0, asyncio.Event()
        self._awaited: deque[asyncio.Future[Outcome]] = deque()

    async def start(self) -> None:
        await self._launch()
        self._keeping = asyncio.create_task(self._keep())

    async def stop(self) -> None:
        self._keeping.cancel()
        await asyncio.wait([self._keeping])
        if self._alive.is_set():
            self._reap()

    async def life(self) -> int:
        while not self._alive.is_set():
            await self._alive.wait()
        return self._lives

    async def advance(self, step: Step) -> Outcome:
        self._awaited.append(outcome := asyncio.get_running_loop().create_future())
        self._send(step)
        return await outcome

    def drop(self, number: int) -> None:
        self._send(number)

    def _send(self, order: Step | int) -> None:
        if not self._orders.is_closing():
            self._orders.write(_framed(order))

    async def _launch(self) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            self._outcomes, self._orders = await asyncio.open_connection(sock=ours, limit=_CHANNEL_BYTES)
            try:
                self._pid, self._end = (_forked if hasattr(os, "fork") else _spawned)(self._voices, theirs)
            except OSError:
                self._orders.close()
                raise
        self._lives += 1
        self._alive.set()

    async def _keep(self) -> None:
        clock = asyncio.get_running_loop().time
        while True:
            born = clock()
            with suppress(EOFError, OSError):
                while True:
                    (size,) = _LENGTH.unpack(await self._outcomes.readexactly(_LENGTH.size))
                    outcome = pickle.loads(await self._outcomes.readexactly(size))
                    if not (awaited := self._awaited.popleft()).cancelled():
                        awaited.set_result(outcome)
            ending = self._reap()
            if not self.quiet:
                logger.warning("worker %d ended with %s; starting another", self._pid, ending)
            await asyncio.sleep(born + _SHORTEST_LIFE_SECONDS - clock())
            while not self._alive.is_set():
                try:
                    await self._launch()
                except OSError as error:
                    logger.error("cannot start a worker: %s", error.strerror)
                    await asyncio.sleep(_SHORTEST_LIFE_SECONDS)

    def _reap(self) -> str:
        """End the process, fail the steps that await it, and say how it ended."""
        self._alive.clear()
        self._orders.close()
        status = self._end()
        for place, awaited in enumerate(self._awaited):
            if not awaited.cancelled():
                awaited.set_exception(Died(during=place == 0))
        self._awaited.clear()
        return f"signal {-status}" if status < 0 else f"status {status}"


def _framed(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(data)) + data


def _forked(voices: Voices, channel: socket.socket) -> _Process:
    def inherit() -> Voices:
        gc.freeze()  # collecting would copy the shared pages, and finalise the server's objects
        _let_go_of_sockets(but=channel.fileno())
        return voices

    def hang_up() -> None:
        """However the server ends, its end of the channel closes."""
        closing = select.poll()
        closing.register(channel, select.POLLHUP)
        closing.poll()

    def end() -> int:
        with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored, it has gone already
            os.kill(pid, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        return 0

    if not (pid := os.fork()):
        _work(inherit, channel, hang_up)
    return pid, end


def _spawned(voices: Voices, channel: socket.socket) -> _Process:
    def end() -> int:
        process.kill()
        process.join()
        return process.exitcode or 0

    work = partial(_work, partial(_reloaded, voices.load or Voices, voices.digests), channel, _outlive_parent)
    process = multiprocessing.get_context("spawn").Process(target=work, daemon=True)
    process.start()
    return process.pid or 0, end


def _reloaded(load: Callable[[], Voices], digests: list[str]) -> Voices:
    warnings.simplefilter("ignore", SpeechWarning)
    if (voices := load()).digests != digests:
        raise VoiceError("a voice's file has been replaced since the server started; start the server again")
    return voices


def _outlive_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()


def _work(
    voices: Callable[[], Voices], channel: socket.socket, outlive_server: Callable[[], None]
) -> NoReturn:
    """The whole life of a worker. A forked one must never return into its copy of the server."""

    def end_with_server() -> None:
        outlive_server()
        os._exit(1)  # without finishing even the step in hand

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        channel.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _CHANNEL_BYTES)
        with suppress(OSError):  # on Windows the channel is TCP
            channel.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        runner, orders = Runner(voices()), channel.makefile("rb")
        threading.Thread(target=end_with_server, daemon=True).start()
        with suppress(ConnectionError):
            while head := orders.read(_LENGTH.size):
                order = pickle.loads(orders.read(*_LENGTH.unpack(head)))
                if isinstance(order, Step):
                    channel.sendall(_framed(runner.advance(order)))
                else:
                    runner.drop(order)
    except Error as error:
        logger.error("a worker failed: %s", error)
    except BaseException:
        logger.exception("a worker failed")
    finally:
        os._exit(1)


def _let_go_of_sockets(but: int) -> None:
    """A copy would keep a connection open after the server closed it. Objects still own the numbers."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for number in [int(path.name) for path in Path("/dev/fd").iterdir()]:
        with suppress(OSError):
            if number > 2 and number != but and stat.S_ISSOCK(os.fstat(number).st_mode):
                os.dup2(nothing, number)
    os.close(nothing)

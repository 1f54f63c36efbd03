"""Our module beside eSpeak NG's, through one real Speech Dispatcher with its stock configuration.

The server plays to a private PulseAudio sink, which is recorded, so the times are those of the sound itself.
Each module is also run alone, and its silences are counted in the samples that it sends.
Needs Debian's speech-dispatcher, speech-dispatcher-espeak-ng, pulseaudio and pulseaudio-utils.
"""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from threading import Thread

import numpy as np

from benchmarks.dispatcher import (
    AUDIO,
    END,
    OURS,
    STOPPED,
    ModuleProcess,
    SsipClient,
    connected,
    private_environment,
    private_server,
)
from benchmarks.harness import SENTENCES, print_table

ESPEAK = "/usr/lib/speech-dispatcher-modules/sd_espeak-ng", "/etc/speech-dispatcher/modules/espeak-ng.conf"
KEYS = "thequickbrownfxjmpsv"
KEY_SECONDS = 0.2
LABELS = (
    "OK",
    "Close",
    "File menu",
    "Save as",
    "Search, edit text",
    "Check box, not checked",
    "Heading level 2",
)
LONG_TEXT = " ".join(SENTENCES.read_text().splitlines() * 10)[:10_000]
SETTLING_SECONDS = 0.3


@contextmanager
def recorded_sink(home: Path) -> Iterator[list[float]]:
    """The times at which the sink has played something audible, which grow until the block ends."""
    times: list[float] = []
    sink = "module-null-sink rate=48000 channels=1"
    protocol = f"module-native-protocol-unix socket={home}/audio auth-anonymous=1"
    daemon = ["pulseaudio", "-n", "--exit-idle-time=-1", "--log-level=0", "-L", sink, "-L", protocol]
    recorder = ["parec", "-d", "null.monitor", "--latency-msec=2", "--format=s16le", "--channels=1"]

    def note(recording: "subprocess.Popen[bytes]") -> None:
        while recording.stdout and (data := recording.stdout.read(192)):
            if np.abs(np.frombuffer(data, "<i2").astype(int)).max() > 100:
                times.append(time.perf_counter())

    with ExitStack() as stack:
        environment = private_environment(home)
        server = stack.enter_context(subprocess.Popen(daemon, env=environment, stderr=subprocess.DEVNULL))
        stack.callback(server.terminate)
        connected(home / "audio").close()
        recording = stack.enter_context(subprocess.Popen(recorder, env=environment, stdout=subprocess.PIPE))
        (thread := Thread(target=note, args=[recording])).start()
        stack.callback(thread.join)
        stack.callback(recording.terminate)
        yield times


class Listener:
    """Each measure is in seconds."""

    def __init__(self, client: SsipClient, sounds: list[float]) -> None:
        self._client, self._sounds = client, sounds

    def interrupted(self, send: Callable[[], object], seconds: float) -> tuple[float, float, float]:
        """From the request to its first sound; and from a CANCEL to the last sound, and to the event."""
        self._sounds.clear()
        asked = time.perf_counter()
        send()
        while not self._sounds:
            assert time.perf_counter() < asked + 60, "nothing was heard"
            time.sleep(0.01)
        time.sleep(seconds)
        cancelled = time.perf_counter()
        self._client.ask("CANCEL self")
        stopped = self._client.until(END, STOPPED)[-1][0]
        time.sleep(SETTLING_SECONDS)
        return self._sounds[0] - asked, max(self._sounds[-1] - cancelled, 0), stopped - cancelled

    def keys_heard(self) -> int:
        """A screen reader cancels before each key. A key is heard if it sounds late in its time."""
        self._sounds.clear()
        starts = []
        for key in KEYS:
            starts.append(time.perf_counter())
            self._client.ask("CANCEL self")
            self._client.ask(f"CHAR {key}")
            time.sleep(max(starts[-1] + KEY_SECONDS - time.perf_counter(), 0))
        time.sleep(3 * SETTLING_SECONDS)
        while not self._client.events.empty():
            self._client.events.get()
        return sum(any(0.5 < (at - start) / KEY_SECONDS < 1 for at in self._sounds) for start in starts)


def measures(client: SsipClient, sounds: list[float], count: int) -> dict[str, Sequence[float]]:
    listener, lines = Listener(client, sounds), SENTENCES.read_text().splitlines()
    listener.interrupted(partial(client.speak, "This opens the device."), 0.1)
    requests: dict[str, list[Callable[[], object]]] = {
        "a key": [partial(client.ask, f"CHAR {key}") for key in KEYS],
        "a label": [partial(client.speak, label) for label in LABELS],
        "a sentence": [partial(client.speak, line) for line in lines],
        "a paragraph": [
            partial(client.speak, " ".join(lines[at : at + 8])) for at in range(count, 2 * count)
        ],
    }
    found: dict[str, Sequence[float]] = {
        f"First sound of {name}": [listener.interrupted(send, 0)[0] for send in sends[:count]]
        for name, sends in requests.items()
    }
    stops = [listener.interrupted(partial(client.speak, LONG_TEXT), 0.3 + 0.13 * n) for n in range(count)]
    names = "First sound of 10,000 characters", "Stopping them: the last sound", "Stopping them: the event"
    return found | dict(zip(names, zip(*stops, strict=True), strict=True))


def alone(command: Sequence[str], home: Path, count: int) -> dict[str, Sequence[float]]:
    """The module's own share, with no server or device."""
    firsts, stops = [], []
    with closing(ModuleProcess(command, private_environment(home))) as module:
        heard = [*(module.say(key, "CHAR") for key in KEYS), *map(module.say, LABELS)]
        for line in SENTENCES.read_text().splitlines()[:count]:
            asked = time.perf_counter()
            module.start(f"{line} {LONG_TEXT}")
            while module.read()[0] != AUDIO:
                pass
            firsts.append((stopped := time.perf_counter()) - asked)
            module.send(b"STOP\n")
            module.listen()
            stops.append(time.perf_counter() - stopped)
    before, after = zip(*(each.silences() for each in heard), strict=True)
    return {
        "Module alone: first audio of the same": firsts,
        "Module alone: stopping": stops,
        "Module alone: silence before a key or label": before,
        "Module alone: silence after it": after,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voice", help="default: the bundled voice")
    parser.add_argument("--count", type=int, default=20, help="messages of each kind (default: %(default)s)")
    args = parser.parse_args()
    ours = [*OURS, *(["--voice", args.voice] if args.voice else [])]
    columns, keys = [], []
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        subprocess.run([*ours, "--install"], env=private_environment(home), check=True, capture_output=True)
        with recorded_sink(home) as sounds, private_server(home) as client:
            assert {"wfst-tts", "espeak-ng"} <= set(client.ask("LIST OUTPUT_MODULES"))
            client.ask("SET self LANGUAGE en-US")
            for name, command in ("wfst-tts", ours), ("espeak-ng", ESPEAK):
                client.ask(f"SET self OUTPUT_MODULE {name}")
                columns.append(measures(client, sounds, args.count) | alone(command, home, args.count))
                keys.append(f"{Listener(client, sounds).keys_heard()} of {len(KEYS)}")
    rows = []
    for name in columns[0]:
        own, peer = (median(column[name]) for column in columns)
        cells = (f"{1000 * median(column[name]):.0f}, {1000 * max(column[name]):.0f}" for column in columns)
        rows.append([name, *cells, f"{own / peer:.2f}" if name.startswith("First") else ""])
    header = "Milliseconds: median, most", "wfst-tts", "eSpeak NG", "Ratio of medians"
    print_table(header, [*rows, ["Keys heard, at five a second", *keys, ""]])


if __name__ == "__main__":
    main()

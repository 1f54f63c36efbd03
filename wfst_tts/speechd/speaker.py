"""The thread that speaks, so that the one that reads commands can always answer STOP at once."""

import gc
import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Thread

from wfst_tts.api import Voice
from wfst_tts.runtime.arrays import Samples
from wfst_tts.speechd import protocol
from wfst_tts.speechd.messages import ICON, Message
from wfst_tts.speechd.protocol import ModuleChannel
from wfst_tts.speechd.sounds import Sound, cue, sounds
from wfst_tts.speechd.voices import OfferedVoices

# The server plays an event only when it has read all of it, and may finish one before it stops.
EVENT_SECONDS = 0.03
SHORT_MESSAGE, MESSAGES_KEPT = 64, 256  # characters, with markup: keys and labels, which come again and again
ICON_FOLDER = Path("/usr/share/sounds/sound-icons")
_CUE_RATE = 24_000  # when there is no voice to take a rate from
_ENDINGS = protocol.END, protocol.STOPPED, protocol.PAUSED

logger = logging.getLogger("wfst_tts")


@dataclass(eq=False)
class _Delivery:
    """How far a message has got."""

    message: Message
    has_begun: bool = False
    is_pausing: bool = False
    is_stopping: bool = False
    is_over: bool = False


class Speaker:
    """Each message has one BEGIN, and then one of END, STOP and PAUSE, after which nothing of it is sent."""

    def __init__(self, channel: ModuleChannel, voices: OfferedVoices) -> None:
        self._channel, self._voices = channel, voices
        self._waiting: SimpleQueue[_Delivery | None] = SimpleQueue()
        self._open: list[_Delivery] = []
        self.ready = Event()
        self.failure = ""  # why there is no voice at all
        self._thread = Thread(target=self._run, daemon=True)
        self._thread.start()

    def say(self, message: Message) -> None:
        delivery = _Delivery(message)
        self._open = [*(each for each in self._open if not each.is_over), delivery]
        self._waiting.put(delivery)

    def stop(self) -> None:
        for delivery in self._open:
            delivery.is_stopping = True  # for the speaking thread, which may well win the lock again
            self._send(delivery, protocol.STOPPED)

    def pause(self) -> None:
        for delivery in self._open:
            delivery.is_pausing = True

    def finish(self) -> None:
        """Wait until the messages so far have been sent."""
        self._waiting.put(None)
        with self._channel.lock:
            is_busy = not all(delivery.is_over for delivery in self._open)
        if is_busy:
            self._thread.join()

    def _run(self) -> None:
        try:
            self._voices.chosen()
        except Exception as error:
            logger.exception("no voice could be loaded")
            self.failure = str(error) or repr(error)
        gc.freeze()  # or a collection would look through all that is loaded, in the middle of a message
        self.ready.set()
        with suppress(BrokenPipeError):
            for delivery in iter(self._waiting.get, None):
                self._deliver(delivery)

    def _deliver(self, delivery: _Delivery) -> None:
        """A pause waits for the server's next mark, since the server can resume only from one of those.

        If none is to come, the last one is sent again. A message that just ended would leave the server
        waiting for ever.
        """
        events = self._events(delivery.message)
        last, to_come = protocol.OPENING_MARK, delivery.message.text.count(f'"{protocol.SERVER_MARK}')
        while not delivery.is_over:
            event = next(events, protocol.END)
            if is_resumable := protocol.is_server_mark(event):
                last, to_come = event, to_come - 1
            if delivery.is_pausing and (is_resumable or to_come <= 0 or event == protocol.END):
                self._send(delivery, last)
                event = protocol.PAUSED
            self._send(delivery, event)

    def _events(self, message: Message) -> Iterator[bytes]:
        rate = _CUE_RATE
        try:
            if message.kind == ICON and (file := _icon(message.text)):
                yield protocol.icon_event(str(file))
                return
            voice = self._voices.chosen(message.voice, message.language)
            rate = voice.sample_rate
            is_short = len(message.text) <= SHORT_MESSAGE and not message.spelling
            for sound in (_remembered if is_short else sounds)(message, voice):
                yield from (
                    [protocol.mark_event(sound)] if isinstance(sound, str) else _audio_events(sound, rate)
                )
        except Exception:
            logger.exception("a message could not be spoken")
            yield from _audio_events(cue(message.options.volume, rate), rate)

    def _send(self, delivery: _Delivery, event: bytes) -> None:
        with self._channel.lock:
            if not delivery.is_over:
                opening = b"" if delivery.has_begun else protocol.BEGIN
                event = protocol.STOPPED if delivery.is_stopping else event
                delivery.has_begun, delivery.is_over = True, event in _ENDINGS
                self._channel.send(opening + event)


@lru_cache(MESSAGES_KEPT)
def _remembered(message: Message, voice: Voice) -> Iterable[Sound]:
    return tuple(sounds(message, voice))


def _audio_events(samples: Samples, rate: int) -> Iterator[bytes]:
    step = round(EVENT_SECONDS * rate)
    return (protocol.audio_event(samples[at : at + step], rate) for at in range(0, len(samples), step))


def _icon(name: str) -> Path | None:
    return next((file for file in ICON_FOLDER.glob("*") if file.name == name), None)

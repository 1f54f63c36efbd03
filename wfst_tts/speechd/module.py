"""The module's answers to the server's commands."""

from wfst_tts.speechd.messages import KINDS, Message
from wfst_tts.speechd.protocol import ModuleChannel, reply
from wfst_tts.speechd.speaker import Speaker
from wfst_tts.speechd.voices import OfferedVoices

# No voice of the server's speaks until every module has started, so a slower start ends in the background.
LONGEST_START = 3.0  # seconds


class OutputModule:
    def __init__(self, channel: ModuleChannel, voices: OfferedVoices) -> None:
        self._channel, self._voices = channel, voices
        self._settings: dict[str, str] = {}
        voices.listed()
        self._speaker = Speaker(channel, voices)

    def run(self) -> None:
        """Until QUIT, or until the input has ended and its messages have been spoken."""
        for command in self._channel.commands():
            if command in KINDS:
                self._receive(command)
            elif command == "STOP":
                self._speaker.stop()
            elif command == "PAUSE":
                self._speaker.pause()
            elif command == "QUIT":
                self._speaker.stop()
                self._channel.send(reply(210, "OK QUIT"))
                return
            else:
                self._channel.send(self._answer(command))
        self._speaker.finish()

    def _receive(self, kind: str) -> None:
        self._channel.send(reply(202, "OK RECEIVING MESSAGE"))
        message = Message.of(kind, self._channel.body(), self._settings)
        self._channel.send(reply(200, "OK SPEAKING"))
        self._speaker.say(message)

    def _answer(self, command: str) -> bytes:
        match command.split():
            case ["INIT"]:
                self._speaker.ready.wait(LONGEST_START)
                if self._speaker.failure:
                    return reply(399, "ERR CANT INIT MODULE", self._speaker.failure)
                return reply(299, "OK LOADED SUCCESSFULLY", "wfst-tts")
            case ["SET"]:
                self._settings |= self._parameters(203, "SETTINGS")
                return reply(203, "OK SETTINGS RECEIVED")
            case ["AUDIO"]:
                if self._parameters(207, "AUDIO SETTINGS").get("audio_output_method") != "server":
                    cause = (
                        "wfst-tts sends its audio to the server, which needs Speech Dispatcher 0.11 or later"
                    )
                    return reply(300, "MODULE ERROR", cause)
                return reply(203, "OK AUDIO INITIALIZED")
            case ["LOGLEVEL"]:
                self._parameters(207, "LOGLEVEL SETTINGS")
                return reply(203, "OK LOGLEVEL SET")
            case ["DEBUG", state, *_]:
                return reply(200, f"OK DEBUGGING {state}")
            case ["LIST", "VOICES", *wanted]:  # a language may follow
                prefix = "".join(wanted[:1]).lower()
                voices = (voice for voice in self._voices.listed() if voice.locale.lower().startswith(prefix))
                rows = [f"{' '.join(voice.name.split())}\t{voice.locale}\tnone" for voice in voices]
                return reply(200, "OK VOICE LIST SENT", *rows)
        return reply(300, "ERR UNKNOWN COMMAND")

    def _parameters(self, code: int, what: str) -> dict[str, str]:
        self._channel.send(reply(code, f"OK RECEIVING {what}"))
        pairs = (line.partition("=") for line in self._channel.body().splitlines())
        return {name: value for name, _, value in pairs}

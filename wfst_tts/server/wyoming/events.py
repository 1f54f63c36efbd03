"""Wyoming's events on a connection, within the limits of an HTTP request.

An event is a line of JSON with its `type`, and then as many bytes of JSON data and of payload as the line
declares. The `wyoming` package's reader would take whatever sizes a client declares.
"""

import asyncio
import json
from contextlib import suppress
from typing import Any, NamedTuple

from wfst_tts.server.requests import (
    BODY_SECONDS,
    MOST_BODY_BYTES,
    STALLED_SECONDS,
    Refusal,
    field,
    json_object,
)

_LINGERING_SECONDS = 2


class Event(NamedTuple):
    type: str
    data: dict[str, Any]


class Unreadable(Exception):
    """Nothing more can be read from a connection, for the reason that `refusal` gives."""

    def __init__(self, refusal: Refusal) -> None:
        self.refusal = refusal


def encoded(type: str, data: dict[str, Any] | None = None, payload: bytes = b"") -> bytes:
    body = json.dumps(data).encode() if data else b""
    lengths = {"data_length": len(body), "payload_length": len(payload)}
    header = {"type": type} | {name: length for name, length in lengths.items() if length}
    return b"%b\n%b%b" % (json.dumps(header).encode(), body, payload)


class Channel:
    """`reader` must have MOST_BODY_BYTES as its limit."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer

    async def read(self, briefly: bool = False) -> Event | None:
        """The next event, or None if the client has finished or is silent for too long."""
        await asyncio.sleep(0)  # reading from a full buffer would give other clients no turn
        try:
            async with asyncio.timeout(_LINGERING_SECONDS if briefly else STALLED_SECONDS):
                first = await self._reader.read(1)
        except TimeoutError:
            return None
        try:
            async with asyncio.timeout(BODY_SECONDS):
                return await self._event(first) if first else None
        except TimeoutError:
            refusal = Refusal(408, f"the event did not arrive within {BODY_SECONDS} s")
        except asyncio.LimitOverrunError:
            refusal = _too_large()
        except asyncio.IncompleteReadError:
            refusal = Refusal(400, "the event was cut short")
        except Refusal as error:
            refusal = error
        raise Unreadable(refusal)

    async def write(self, *events: bytes) -> None:
        self._writer.write(b"".join(events))
        async with asyncio.timeout(STALLED_SECONDS):
            await self._writer.drain()

    async def finish(self) -> None:
        """Send all that is left. Closing with input unread would reset the connection, and could lose it."""
        self._writer.write_eof()
        with suppress(TimeoutError):
            async with asyncio.timeout(_LINGERING_SECONDS):
                while await self._reader.read(MOST_BODY_BYTES):
                    pass
        self._writer.close()
        async with asyncio.timeout(STALLED_SECONDS):
            await self._writer.wait_closed()

    async def _event(self, first: bytes) -> Event:
        line = first if first == b"\n" else first + await self._reader.readuntil(b"\n")
        header = json_object(line, "the event's header")
        kind, data = field(header, "type", str), field(header, "data", dict, {})
        data_length, payload_length = _length(header, "data_length"), _length(header, "payload_length")
        if len(line) + data_length + payload_length > MOST_BODY_BYTES:
            raise _too_large()
        if data_length:
            data |= json_object(await self._reader.readexactly(data_length), "the event's data")
        await self._reader.readexactly(payload_length)  # no event that we answer has one
        return Event(kind, data)


def _length(header: dict[str, Any], name: str) -> int:
    length = 0 if header.get(name) is None else header[name]
    if type(length) is not int or length < 0:
        raise Refusal(400, f"{name} must be a whole number of bytes")
    return length


def _too_large() -> Refusal:
    return Refusal(413, f"the event is larger than {MOST_BODY_BYTES:,} bytes")

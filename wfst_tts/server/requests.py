"""Reading a request within limits, and refusing one."""

import asyncio
import json
import logging
from typing import Any, TypeVar, cast

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

from wfst_tts.errors import Error, OptionError, TextError

Value = TypeVar("Value")

MOST_BODY_BYTES = 128 * 1024
BODY_SECONDS = 10
STALLED_SECONDS = 120
_NAMES: dict[type, str] = {str: "string", float: "number", list: "list", dict: "JSON object"}

logger = logging.getLogger("wfst_tts")


class Refusal(Exception):
    """An error for the client, with its HTTP status, and the parameter that caused it if one did."""

    def __init__(self, status: int, message: str, parameter: str | None = None) -> None:
        super().__init__(message)
        self.status, self.parameter = status, parameter

    def __reduce__(self) -> tuple[Any, ...]:
        return Refusal, (self.status, str(self), self.parameter)


FAILURES = Refusal, Error, HTTPException, ClientDisconnect  # which `refused` words for the client


def as_refusal(error: Exception) -> Refusal:
    """What the client is told. The server's own failures go to its log, since they may name a file."""
    if isinstance(error, Refusal):
        return error
    if isinstance(error, TextError | OptionError):
        return Refusal(400, str(error))
    logger.error("%s", error, exc_info=None if isinstance(error, Error) else error)
    return Refusal(500, "the voice or its grammar failed; the server's log says why")


def refused(error: Exception, as_json: bool) -> Response:
    """The answer to a request that failed, in OpenAI's JSON or as plain text."""
    headers = {"X-Content-Type-Options": "nosniff"}
    if isinstance(error, HTTPException):
        refusal = Refusal(error.status_code, error.detail)
        headers |= error.headers or {}
    elif isinstance(error, ClientDisconnect):
        refusal = Refusal(400, "the client hung up")
    else:
        refusal = as_refusal(error)
    if refusal.status == 503:
        headers["Retry-After"] = "1"
    if not as_json:
        return PlainTextResponse(f"{refusal}\n".encode(errors="replace"), refusal.status, headers)
    kind = "invalid_request_error" if refusal.status < 500 else "server_error"
    details = {"message": str(refusal), "type": kind, "param": refusal.parameter, "code": None}
    return Response(json.dumps({"error": details}), refusal.status, headers, "application/json")


async def read_body(request: Request, most: int = MOST_BODY_BYTES) -> bytes:
    too_large = Refusal(413, f"the request is larger than {most:,} bytes")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for part in request.stream():
                body += part
                if len(body) > most:
                    raise too_large
    except TimeoutError:
        raise Refusal(408, f"the request did not arrive within {BODY_SECONDS} s") from None
    return bytes(body)


async def read_json(request: Request) -> dict[str, Any]:
    return json_object(await read_body(request), "the body")


def json_object(data: bytes, what: str) -> dict[str, Any]:
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise Refusal(400, f"{what} is not JSON: {error}") from None
    if not isinstance(fields, dict):
        raise Refusal(400, f"{what} must be a JSON object")
    return fields


def field(fields: dict[str, Any], name: str, kind: type[Value], default: Value | None = None) -> Value:
    """A parameter of this type. Without a default, it is required."""
    value = default if fields.get(name) is None else fields[name]
    if value is None:
        raise Refusal(400, f"{name} is missing", name)
    if type(value) is not kind and not (kind is float and type(value) is int):
        raise Refusal(400, f"{name} must be a {_NAMES[kind]}", name)
    return cast(Value, value)


def choice(fields: dict[str, Any], name: str, values: dict[str, Value], default: str | None = None) -> Value:
    """What a parameter stands for among `values`."""
    key = field(fields, name, str, default)
    if key not in values:
        raise Refusal(400, f"{name} cannot be {key[:40]!r}; choose from {', '.join(values)}", name)
    return values[key]

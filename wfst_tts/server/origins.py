"""Which web pages may use a server: its own, and those of the origins that the user allowed."""

import re
from collections.abc import Collection

from starlette.requests import Request

LOOPBACK = ("localhost", "127.0.0.1", "[::1]")


def is_foreign(request: Request, allowed: Collection[str] = (), name: str = "localhost") -> bool:
    """Whether a page sent the request that is neither `allowed` nor served from here, or from `name`.

    The Host header alone proves nothing, since anyone can point a name of theirs at this machine.
    """
    origin = request.headers.get("origin")
    if origin is None or origin in allowed or "*" in allowed:
        return False
    address, port = request.scope["server"]
    hosts = [*LOOPBACK, *(f"[{host}]" if ":" in host else host for host in (address, name.lower()))]
    asked = re.search(r":(\d+)$", request.headers.get("host", ""))
    ports = port, asked[1] if asked else 80  # they differ through a tunnel, or a container's mapped port
    return origin not in (f"http://{host}:{each}".removesuffix(":80") for host in hosts for each in ports)

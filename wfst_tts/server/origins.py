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


def is_own_page(request: Request) -> bool:
    """The stricter test for private data, which also covers the requests that browsers send with no Origin.

    Another site may link to the home page, which holds none.
    """
    host = re.sub(r":\d+$", "", request.headers.get("host", ""))
    site = request.headers.get("sec-fetch-site", "none")
    is_link = request.scope["path"] == "/" and request.headers.get("sec-fetch-dest") == "document"
    return host in LOOPBACK and not is_foreign(request) and (site in ("none", "same-origin") or is_link)

"""Decides who may use the page: no other web site, and another machine only with the token."""

import re
import secrets
import socket
from urllib.parse import urlsplit

from aiohttp import web

from beatlight.web.address import Address, ip_address, is_this_machine_only

PROXY_ADVICE = "behind a proxy, put its address in the settings as web.external_url"


def _origin_of(url: str) -> str:
    """Returns a URL's scheme, host and port, as a browser sends them in `Origin`."""
    parts = urlsplit(url.lower())
    usual_port = ":443" if parts.scheme == "https" else ":80"
    return f"{parts.scheme}://{parts.netloc.removesuffix(usual_port)}"


class Access:
    """Judges each request by its `Host`, its `Origin` and its token."""

    def __init__(self, address: Address, token: str, external_url: str | None = None) -> None:
        self._token, self._names, self._origins = token, {address.host}, set()
        if external_url:
            self._names.add(urlsplit(external_url).hostname or "")
            self._origins.add(_origin_of(external_url))

    def refusal(self, request: web.BaseRequest) -> tuple[int, str] | None:
        """Returns a status and the reason if the request may not go on."""
        host = request.headers.get("Host", "").lower()
        if not self._is_own_name(re.sub(r":\d+$", "", host).strip("[]").rstrip(".")):
            advice = f"use the address that beatlight printed or, {PROXY_ADVICE}"
            return 403, f"that is not this machine's name; {advice}"
        # Browsers name the site that a script came from. Other programs send no Origin.
        origin = request.headers.get("Origin")
        own_origins = {f"http://{host}", f"https://{host}", *self._origins}
        # The scripts hold no secret. Behind a proxy that is not admitted, they tell the user why.
        is_public = request.path.startswith("/static/")
        if origin is not None and origin.lower() not in own_origins and not is_public:
            return 403, f"other web sites may not use this; open the page itself or, {PROXY_ADVICE}"
        if self._token and request.path.startswith("/api/") and not self._has_token(request):
            return 401, "this needs the token; use the link that beatlight printed at its start"
        return None

    def _is_own_name(self, name: str) -> bool:
        """Tells whether this is a name of ours, and not a stranger's that was pointed at us."""
        if is_this_machine_only(name):
            return True
        if not self._token:
            return False
        own = socket.gethostname().lower().partition(".")[0]
        # Avahi calls the second machine of a name NAME-2.local.
        is_own = re.fullmatch(rf"{re.escape(own)}(-\d+\.local|\..*)?", name)
        return bool(ip_address(name) or name in self._names or is_own)

    def _has_token(self, request: web.BaseRequest) -> bool:
        """Tells whether the request has the right token in any of the places that may hold it."""
        offered = [
            request.headers.get("Authorization", "").removeprefix("Bearer "),
            request.headers.get("X-Beatlight-Token", ""),  # a proxy's password may take the other
        ]
        if request.path == "/api/live":  # a browser cannot add a header to a WebSocket
            offered.append(request.query.get("token", ""))
        return any(each.isascii() and secrets.compare_digest(each, self._token) for each in offered)

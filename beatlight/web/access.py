"""Who may use the page: no other web site, and from another machine only with the token."""

import os
import re
import secrets
import socket

from aiohttp import web

from beatlight.errors import UsageError
from beatlight.web.address import Address, ip_address, is_this_machine_only

TOKEN_VARIABLE = "BEATLIGHT_WEB_TOKEN"
SHORTEST_TOKEN = 12


class Access:
    def __init__(self, address: Address) -> None:
        self._host = address.host
        self.token = os.environ.get(TOKEN_VARIABLE, "")
        if self.token and not re.fullmatch(rf"[\w-]{{{SHORTEST_TOKEN},200}}", self.token, re.ASCII):
            allowed = f"{SHORTEST_TOKEN} to 200 letters, digits, - and _"
            raise UsageError(f"{TOKEN_VARIABLE} is not allowed; use {allowed}")
        self.token_is_new = not self.token and not is_this_machine_only(address.host)
        if self.token_is_new:
            self.token = secrets.token_urlsafe(12)

    def refusal(self, request: web.BaseRequest) -> tuple[int, str] | None:
        """A status and the reason, unless the request may go on."""
        host = request.headers.get("Host", "").lower()
        if not self._is_own_name(re.sub(r":\d+$", "", host).strip("[]").rstrip(".")):
            return 403, "that is not this machine's name; use the address that beatlight printed"
        # Browsers name the site that a script came from. Other programs send no Origin.
        origin = request.headers.get("Origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return 403, "other web sites may not use this; open the page itself"
        if self.token and request.path.startswith("/api/") and not self._has_token(request):
            return 401, "this needs the token; use the link that beatlight printed at its start"
        return None

    def _is_own_name(self, name: str) -> bool:
        """A stranger's name that has been pointed at this machine must not pass."""
        if is_this_machine_only(name):
            return True
        if not self.token:
            return False
        own = socket.gethostname().lower().partition(".")[0]
        # Avahi calls the second machine of a name NAME-2.local.
        is_own = re.fullmatch(rf"{re.escape(own)}(-\d+\.local|\..*)?", name)
        return bool(ip_address(name) or name == self._host or is_own)

    def _has_token(self, request: web.BaseRequest) -> bool:
        given = request.headers.get("Authorization", "").removeprefix("Bearer ")
        if request.path == "/api/live":  # a browser cannot add a header to a WebSocket
            given = given or request.query.get("token", "")
        return given.isascii() and secrets.compare_digest(given, self.token)

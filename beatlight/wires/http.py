"""Asks a device on the local network for JSON, within a limit of time and of size."""

import json
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from beatlight.wires.udp import look_up

if TYPE_CHECKING:
    from http.client import HTTPConnection

TIMEOUT_S = 2.0
MOST_BYTES = 1 << 18
BUSY = 503


class NonsenseError(Exception):
    """Something answered, but not as the device that was expected would."""


class Answer(NamedTuple):
    """What came back for one request."""

    status: int
    headers: Mapping[str, str]  # with their names in lower case
    body: bytes

    def json(self) -> Any:
        """Returns the body of an answer that means success, or None if it is empty."""
        if not 200 <= self.status < 300:
            raise NonsenseError(f"status {self.status}")
        try:
            return json.loads(self.body.decode(errors="replace") or "null")
        except (ValueError, RecursionError):
            raise NonsenseError("no JSON") from None


class Server(NamedTuple):
    """A device's web server. No error quotes a route or a header, since a token may be in it."""

    host: str
    port: int
    timeout_s: float = TIMEOUT_S
    most_bytes: int = MOST_BYTES
    # With a fingerprint it speaks HTTPS, and only to the holder of that certificate.
    fingerprint: str | None = None

    def ask(
        self,
        method: str,
        route: str,
        body: object = None,
        headers: Mapping[str, str] | None = None,
    ) -> Answer:
        """Sends `body` as JSON. Raises `OSError` if no whole answer comes."""
        from http.client import HTTPException  # slow to import

        sent = dict(headers or {})
        if ":" not in self.host:
            sent["Host"] = f"{self.host}:{self.port}"
        if body is not None:
            sent["Content-Type"] = "application/json"
        connection = self._connect(is_secure=self.fingerprint is not None)
        try:
            if self.fingerprint is not None and _fingerprint(connection) != self.fingerprint:
                raise OSError("another device has taken its address")
            connection.request(method, route, None if body is None else json.dumps(body), sent)
            return self._read(connection)
        except OSError:  # first, because a connection that is dropped is both kinds
            raise
        except (HTTPException, ValueError):
            raise NonsenseError("no JSON") from None
        finally:
            connection.close()

    def pinned(self) -> "Server":
        """Returns the same server over HTTPS, tied to the certificate that it shows now."""
        connection = self._connect(is_secure=True)
        try:
            return self._replace(fingerprint=_fingerprint(connection))
        finally:
            connection.close()

    def _connect(self, is_secure: bool) -> "HTTPConnection":
        import http.client
        import ssl

        # The name is looked up first, since that can take longer than the answer may.
        address = look_up(self.host, self.port)[1][0]
        connection = http.client.HTTPConnection(address, self.port, self.timeout_s)
        if is_secure:
            # No public authority signs a device's certificate. Its fingerprint is checked instead.
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
            connection = http.client.HTTPSConnection(
                address, self.port, timeout=self.timeout_s, context=context
            )
        connection.connect()
        return connection

    def _read(self, connection: "HTTPConnection") -> Answer:
        """Reads an answer, within the limits of time and size."""
        deadline = time.monotonic() + 2 * self.timeout_s
        response, body = connection.getresponse(), b""
        if response.status == BUSY:
            raise OSError("it is busy")
        while len(body) <= self.most_bytes and (part := response.read1(1 << 14)):
            body += part
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        if response.length and len(body) <= self.most_bytes:
            raise OSError("its answer broke off")
        headers = {name.lower(): value for name, value in response.getheaders()}
        return Answer(response.status, headers, body)


def _fingerprint(connection: "HTTPConnection") -> str:
    """Returns the SHA-256 of the certificate that the other end showed."""
    import hashlib

    secured: Any = connection.sock
    return hashlib.sha256(secured.getpeercert(binary_form=True)).hexdigest()

"""Serves the page from a thread of its own."""

import asyncio
import errno
import logging
import socket
import threading

from aiohttp import web

from beatlight.control.controls import Controls
from beatlight.web.access import Access
from beatlight.web.address import Address, CannotListenError
from beatlight.web.application import make_application
from beatlight.web.live import LiveView

MOST_CONNECTIONS, BACKLOG = 48, 16
CLOSING_S = 0.2


def _listening(address: Address) -> socket.socket:
    """Returns a socket that listens at the address, or raises `CannotListenError`."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        is_the_port = error.errno in (errno.EADDRINUSE, errno.EACCES)
        advice = "choose another port" if is_the_port else "name one of this machine's addresses"
        raise CannotListenError(
            f"the page cannot be served at {address}: {cause}; {advice}"
        ) from None


class Server:
    """Runs the web server, which listens from when this is made until it is closed."""

    def __init__(self, controls: Controls, address: Address, access: Access) -> None:
        self._live = LiveView(controls)
        self._application = make_application(controls, access, self._live)
        self._socket = _listening(address)
        self.address = address._replace(port=self._socket.getsockname()[1])
        self._loop, self._stopping = asyncio.new_event_loop(), asyncio.Event()
        self._thread = threading.Thread(
            target=self._loop.run_until_complete, args=(self._serve(),), name="page", daemon=True
        )
        self._thread.start()

    @property
    def has_been_viewed(self) -> bool:
        """Tells whether any browser has opened the page and been let in."""
        return self._live.has_been_viewed

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._stopping.set)
        self._thread.join(CLOSING_S)

    async def _serve(self) -> None:
        """Answers requests until `close` is called, and then drops every connection."""
        # A client's malformed request is answered, and is not worth a traceback in the log.
        quiet = logging.Logger("page", logging.CRITICAL)
        runner = web.AppRunner(
            self._application,
            access_log=None,
            logger=quiet,
            auto_decompress=False,
            shutdown_timeout=CLOSING_S / 4,
        )
        await runner.setup()
        handlers = runner.server
        assert handlers is not None

        def accept() -> web.RequestHandler:
            """Takes a connection, and drops the oldest so that hanging ones lock nobody out."""
            others = [each for each in handlers.connections if each not in self._live.viewers]
            for connection in others[: 1 - MOST_CONNECTIONS]:
                if connection.transport:
                    connection.transport.abort()
            return handlers()

        listener = await self._loop.create_server(accept, sock=self._socket, backlog=BACKLOG)
        await self._stopping.wait()
        listener.close()
        for connection in handlers.connections:
            if connection.transport:
                connection.transport.abort()
        await runner.cleanup()

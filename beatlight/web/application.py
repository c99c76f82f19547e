"""Joins all the routes into one application, behind the guard that every request passes."""

import logging

from aiohttp import web
from aiohttp.typedefs import Handler

from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError, UsageError
from beatlight.retrying import ProblemLog
from beatlight.web.access import Access
from beatlight.web.bodies import MOST_BODY_BYTES, error_response
from beatlight.web.light_routes import LightRoutes
from beatlight.web.live import LiveView
from beatlight.web.show_routes import ShowRoutes
from beatlight.web.static_files import StaticFiles
from beatlight.web.thumbnails import Thumbnails

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; connect-src 'self' ws: wss:; "
    "frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
UNEXPECTED = "something unexpected went wrong; beatlight's log has the details"

log = logging.getLogger(__name__)


def make_application(controls: Controls, access: Access, live: LiveView) -> web.Application:
    """Returns the page's files and its API as one aiohttp application."""
    problems = ProblemLog(log)

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        """Turns away whoever may not ask, and turns an error into its status and message."""
        response: web.StreamResponse
        try:
            refusal = access.refusal(request)
            if refusal:
                response = error_response(*refusal)
            else:
                controls.attend()
                response = await handler(request)
        except web.HTTPException as error:
            advice = "docs/web.md lists what is allowed"
            response = error_response(error.status, f"{error.text}; {advice}")
        except BeatlightError as error:
            response = error_response(400 if isinstance(error, UsageError) else 409, str(error))
        except Exception as error:
            line = f"the page's request for {request.path} failed unexpectedly ({error!r})"
            problems.note(line, line, error)  # a page may ask again every second
            response = error_response(500, UNEXPECTED)
        if not response.prepared:
            response.headers.update(HEADERS)
        return response

    application = web.Application(middlewares=[guard], client_max_size=MOST_BODY_BYTES)
    for part in StaticFiles(), ShowRoutes(controls), LightRoutes(controls), Thumbnails(), live:
        application.add_routes(part.routes())
    return application

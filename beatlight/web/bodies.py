"""Reads the JSON body of a request, and writes that of an error."""

import asyncio
import json
from typing import TypeVar

import msgspec
from aiohttp import web

from beatlight.errors import UsageError

MOST_BODY_BYTES = 16_384
BODY_TIMEOUT_S = 5.0

BodyT = TypeVar("BodyT")


class Named(msgspec.Struct, forbid_unknown_fields=True):
    """A body that names a preset or a light."""

    name: str


def error_response(status: int, message: str) -> web.Response:
    """Returns an error in the API's form, `{"error": message}`."""
    return web.json_response({"error": message}, status=status)


async def read_body(request: web.Request, kind: type[BodyT], example: str) -> BodyT:
    """Returns the body as this type, or raises a `UsageError` that quotes the example."""
    try:
        data = json.loads(await asyncio.wait_for(request.read(), BODY_TIMEOUT_S))
    except (TimeoutError, ConnectionError):
        raise web.HTTPRequestTimeout(text="the body did not arrive, so send it again") from None
    except (ValueError, RecursionError, web.RequestPayloadError):
        raise UsageError(f"the body is not JSON; send an object such as {example}") from None
    try:
        return msgspec.convert(data, kind)
    except ValueError:
        raise UsageError(f"the body must be an object such as {example}") from None

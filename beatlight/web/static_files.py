"""Serves the page's own files, which are in `static/`."""

from pathlib import Path

from aiohttp import web

STATIC = Path(__file__).with_name("static")
# Named here, because some systems register the wrong type for scripts.
CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".webmanifest": "application/manifest+json",
}


class StaticFiles:
    """Reads every file once, so that no request reaches the disk or can name another path."""

    def __init__(self) -> None:
        self._files = {
            file.relative_to(STATIC).as_posix(): file.read_bytes()
            for file in STATIC.rglob("*")
            if file.suffix in CONTENT_TYPES
        }

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/", self._serve), web.get("/static/{name:.+}", self._serve)]

    async def _serve(self, request: web.Request) -> web.Response:
        """Answers with the file that the path names, or with the page itself for `/`."""
        name = request.match_info.get("name", "index.html")
        if name not in self._files:
            raise web.HTTPNotFound
        headers = {"Content-Type": CONTENT_TYPES[Path(name).suffix]}
        return web.Response(body=self._files[name], headers=headers)

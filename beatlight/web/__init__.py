"""The page. Only `access`, `routes` and `server` need aiohttp, and `open_page` loads them."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from beatlight.errors import BeatlightError
from beatlight.show.loop import Show
from beatlight.web.address import Address


@contextmanager
def open_page(show: Show, address: Address, config_path: Path | None) -> Iterator[None]:
    from beatlight.web.controls import Controls

    try:
        from beatlight.web.server import Server
    except ImportError:
        raise BeatlightError('--web needs aiohttp; run: pip install ".[web]"') from None
    controls = Controls(show, config_path)
    with closing(Server(controls, address)):
        show.observers.append(controls)
        yield

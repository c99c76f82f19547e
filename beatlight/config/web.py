"""Declares the `web` section of the settings."""

from typing import Annotated

from msgspec import Meta

from beatlight.settings import Settings

Url = Annotated[
    str,
    Meta(
        pattern=r"^https?://[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*(:[0-9]{1,5})?(/[\w.~%/-]*)?\Z",
        max_length=300,
        title="a whole address such as https://home.example/lights/",
    ),
]


class WebSettings(Settings, frozen=True, kw_only=True):
    """How the page is reached. It is read when the show starts."""

    external_url: Annotated[
        Url | None, Meta(description="The page's address on a reverse proxy")
    ] = None

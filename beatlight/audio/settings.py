"""Declares the `audio` section of the settings."""

from typing import Annotated, Literal

from msgspec import Meta

from beatlight.audio.pcm import MOST_CHANNELS, parse_format
from beatlight.settings import Mark, SettingError, Settings

STANDARD_INPUT = "-"

Channel = Literal["auto", "left", "right"] | Annotated[int, Meta(ge=1, le=MOST_CHANNELS)]


class AudioSettings(Settings, frozen=True, kw_only=True):
    """The `audio` section: which microphone, channel or pipe to listen to."""

    device: Annotated[
        Annotated[str, Meta(min_length=1, max_length=200)] | None,
        Meta(description="Part of a microphone's name, or system; null is the default one"),
        Mark.LIVE,
    ] = None
    channel: Annotated[Channel, Meta(description="The channel to listen to, from 1")] = "auto"
    pipe: Annotated[
        Annotated[str, Meta(pattern=r"^[^\x00]+$", max_length=1000, title="a path")] | None,
        Meta(description="A named pipe to listen to instead of the device"),
    ] = None
    raw: Annotated[str, Meta(description="The pipe's RATE:BITS:CHANNELS")] = "44100:16:2"

    def __post_init__(self) -> None:
        try:
            parse_format(self.raw)
        except ValueError as error:
            raise SettingError("raw", str(error)) from None

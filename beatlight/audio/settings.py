"""The `audio` section of the settings."""

from typing import Annotated, Literal

from msgspec import Meta

from beatlight.settings import Settings

MOST_CHANNELS = 64

Channel = Literal["auto", "left", "right"] | Annotated[int, Meta(ge=1, le=MOST_CHANNELS)]


class AudioSettings(Settings, frozen=True, kw_only=True):
    device: Annotated[
        Annotated[str, Meta(min_length=1, max_length=200)] | None,
        Meta(description="Part of the microphone's name; null is the system's default"),
    ] = None
    channel: Annotated[Channel, Meta(description="The channel to listen to, from 1")] = "auto"

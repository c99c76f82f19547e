"""Declares the `strip` section of the settings."""

from typing import Annotated, Literal

from msgspec import Meta

from beatlight.lights.power import DARK_LED_MA
from beatlight.settings import Mark, SettingError, Settings

MOST_LEDS = 30_000

ColourOrder = Literal[
    "GRB", "RGB", "RBG", "GBR", "BRG", "BGR", "GRBW", "RGBW", "RBGW", "GBRW", "BRGW", "BGRW"
]


Fps = Annotated[float, Meta(ge=10, le=240, description="Frames a second")]
Gamma = Annotated[float, Meta(ge=1, le=3, description="Makes fades look even; 1 is none")]
CurrentMa = Annotated[float, Meta(ge=1, le=2_000_000)] | Literal["off"]


class StripSettings(Settings, frozen=True, kw_only=True):
    """How a chain of LEDs is driven. The file's own is what each light starts from."""

    leds: Annotated[
        int, Meta(ge=1, le=MOST_LEDS, description="How many LEDs there are"), Mark.LIVE
    ] = 60
    fps: Fps = 60
    brightness: Annotated[
        float, Meta(ge=0, le=1, description="How much of their full light the LEDs give"), Mark.LIVE
    ] = 0.5
    gamma: Gamma = 2.2
    dither: Annotated[bool, Meta(description="Smooths dim light by mixing neighbouring steps")] = (
        True
    )
    order: Annotated[
        ColourOrder, Meta(description="The order of the colours on the wire"), Mark.LIVE
    ] = "GRB"
    reverse: Annotated[bool, Meta(description="Start from the far end")] = False
    mirror: Annotated[bool, Meta(description="Start from the middle, towards both ends")] = False
    max_current_ma: Annotated[CurrentMa, Meta(description="What the supply can give the strip")] = (
        2000
    )

    def __post_init__(self) -> None:
        dark_ma = self.leds * DARK_LED_MA
        if self.max_current_ma != "off" and self.max_current_ma <= dark_ma:
            problem = (
                f"{self.leds} LEDs draw {dark_ma:g} mA when dark; set it to what the supply gives"
            )
            raise SettingError("max_current_ma", problem)

    @property
    def channels(self) -> int:
        """How many bytes an LED takes: 3, or 4 with white."""
        return len(self.order)

"""The keys of each maker's lamps."""

from typing import Annotated, ClassVar

from msgspec import Meta

from beatlight.lights.settings import CurrentMa
from beatlight.outputs.base import OutputSettings
from beatlight.settings import Mark, Name
from beatlight.wires.udp import Host, Port

# With more lamps or panels than this, a light has enough of them to show an effect's picture.
MOST_LAMPS = 20

HttpPort = Annotated[int, Meta(ge=1, le=65535, description="The port of its API"), Mark.LIVE]


class LampSettings(OutputSettings, frozen=True, kw_only=True):
    """A smart lamp. It has its own supply, and too few messages a second to dither."""

    maker: ClassVar[str]
    takes_any_length = finds_its_shape = True
    can_share_the_strip = False

    host: Host
    port: Port
    dither: bool | None = False
    max_current_ma: CurrentMa | None = "off"

    @property
    def label(self) -> str:
        return f"{self.maker} at {self.host}"

    @property
    def is_lamp(self) -> bool:
        return (self.leds or self.shaped_leds()) <= MOST_LAMPS


class HueSettings(LampSettings, frozen=True, kw_only=True, tag="hue"):
    """The lamps of one entertainment area of a Philips Hue bridge."""

    maker = "Hue"
    how_to_pair = "Press the round button on the Hue bridge."

    port: Port = 2100
    http_port: HttpPort = 443
    area: Annotated[
        Name | None,
        Meta(description="An entertainment area of the Hue app; null is the first"),
        Mark.LIVE,
    ] = None


class LifxSettings(LampSettings, frozen=True, kw_only=True, tag="lifx"):
    """A LIFX bulb, strip or matrix."""

    maker = "LIFX"
    takes_any_length = False  # with `leds: 1` a strip or a matrix is driven as a bulb

    port: Port = 56700
    messages_per_s: Annotated[
        float, Meta(ge=10, le=100, description="The most that it is sent; LIFX advises 20")
    ] = 20

    @property
    def is_lamp(self) -> bool:
        return (self.leds or self.shaped_leds()) <= 1


class NanoleafSettings(LampSettings, frozen=True, kw_only=True, tag="nanoleaf"):
    """The panels of one Nanoleaf controller."""

    maker = "Nanoleaf"
    how_to_pair = "Hold the Nanoleaf's power button for 5 to 7 seconds, until its lights flash."

    port: Port = 60222
    http_port: HttpPort = 16021


class GoveeSettings(LampSettings, frozen=True, kw_only=True, tag="govee"):
    """A Govee lamp with LAN Control. With `leds`, that many segments get their own colours."""

    maker = "Govee"
    takes_any_length = finds_its_shape = False

    port: Port = 4003
    leds: Annotated[
        Annotated[int, Meta(ge=1, le=255)] | None,
        Meta(description="How many segments it has; null lights it in one colour"),
        Mark.LIVE,
    ] = None

    @property
    def is_lamp(self) -> bool:
        return (self.leds or self.shaped_leds()) <= 1


class WizSettings(LampSettings, frozen=True, kw_only=True, tag="wiz"):
    """A WiZ bulb or strip, which shows one colour."""

    maker = "WiZ"
    finds_its_shape = False

    port: Port = 38899


class TwinklySettings(LampSettings, frozen=True, kw_only=True, tag="twinkly"):
    """A Twinkly string, with the map that its app has made."""

    maker = "Twinkly"

    port: Port = 7777
    http_port: HttpPort = 80

    @property
    def is_lamp(self) -> bool:
        return False

"""Turns the settings into the room's lights. Nothing after this knows how they were written.

An entry of `lights` has a chain of LEDs of its own. An entry of `outputs` that is no clock is a
light too: it shows a range of the one chain that `strip` and `segments` describe.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from msgspec import structs

from beatlight.config.dmx import refuse_shared_channels, with_sides
from beatlight.effects.arranging.layout import SegmentSettings
from beatlight.lights import StripSettings
from beatlight.lights.placing import Place
from beatlight.lights.power import DARK_LED_MA
from beatlight.lights.segments import Segment, ShapeKeys, lay_out, leds_needed
from beatlight.lights.view import Hanging
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.settings import SettingError, comparable
from beatlight.wires.destination import DestinationSettings

if TYPE_CHECKING:
    from beatlight.config.schema import Config

# The keys of `strip` that a light takes as they are, unless it has its own.
INHERITED_KEYS = ("fps", "gamma", "dither", "order", "mirror", "max_current_ma")
# Under this many times what the dark LEDs draw, a current limit leaves next to no light.
LEAST_HEADROOM = 1.25

Section = Literal["outputs", "lights"]


class Chain(NamedTuple):
    """A run of LEDs, with all that decides its frames. Lights with equal chains are drawn once."""

    strip: StripSettings
    segments: tuple[SegmentSettings, ...] = ()
    place: Place | None = None


class Light(NamedTuple):
    """One light of the room."""

    name: str
    output: OutputSettings
    chain: Chain
    entry: tuple[Section, int] = ("lights", 0)  # where the settings have it
    is_shape_open: bool = False  # the settings leave its shape to the device

    @property
    def range(self) -> slice:
        """The LEDs of its chain that it shows."""
        start, leds = self.output.start, self.output.led_count
        return slice(start, start + leds if leds else self.chain.strip.leds)

    @property
    def leds(self) -> int:
        return int(self.range.stop - self.range.start)

    @property
    def hanging(self) -> Hanging:
        """What the drawing code needs of the light: its name, its LEDs and its place."""
        return Hanging(self.name, *self.chain)

    def with_strip(self, **keys: Any) -> "Light":
        """Returns the light with these keys of its strip changed."""
        return self._replace(
            chain=self.chain._replace(strip=structs.replace(self.chain.strip, **keys))
        )

    def with_shape(self, found: Sequence[Segment]) -> "Light":
        """Returns the light in the shape that its device reports, if that was left open."""
        leds = leds_needed(found)
        if not (self.is_shape_open and leds):
            return self
        limit_ma = self.chain.strip.max_current_ma
        if limit_ma != "off" and limit_ma < LEAST_HEADROOM * leds * DARK_LED_MA:
            limit_ma += leds * DARK_LED_MA
        light = self.with_strip(leds=leds, max_current_ma=limit_ma)
        segments = tuple(_segment(self.output, structs.asdict(each)) for each in found)
        return light._replace(chain=light.chain._replace(segments=segments))


def _segment(entry: OutputSettings, shape: dict[str, Any]) -> SegmentSettings:
    """Returns a segment of this shape, with the light's own `reverse` and `effect`, if any."""
    own: dict[str, Any] = {"reverse": entry.reverse, "effect": entry.effect}
    return SegmentSettings(
        **shape | {key: value for key, value in own.items() if value is not None}
    )


def _strip(entry: OutputSettings, usual: StripSettings, **keys: Any) -> StripSettings:
    """Returns the `strip` section as it holds for one light, whose own keys come first."""
    own = {key: getattr(entry, key) for key in INHERITED_KEYS}
    keys |= {key: value for key, value in own.items() if value is not None}
    keys["brightness"] = usual.brightness * entry.brightness * entry.enabled
    keys["reverse"] = usual.reverse and entry.reverse is None  # its own turns its segments round
    return StripSettings(**structs.asdict(usual) | keys)


def _own_light(entry: OutputSettings, usual: StripSettings) -> Light:
    """Makes a light of an entry of `lights`, which has a chain of LEDs of its own."""
    if entry.start:
        raise SettingError("start", "is for an entry of outputs; a light has its own LEDs")
    leds = entry.led_count or entry.shaped_leds()
    is_open = entry.finds_its_shape and entry.is_strip and not leds
    if entry.is_lamp:
        usual = structs.replace(usual, leds=1, max_current_ma="off", dither=False)
    strip = _strip(entry, usual, leds=leds or usual.leds)
    shape = {key: getattr(entry, key) for key in ShapeKeys.__struct_fields__}
    segment = _segment(entry, shape | {"are_lamps": entry.is_lamp})
    output = entry if is_open else structs.replace(entry, leds=strip.leds)
    return Light("", output, Chain(strip, (segment,), entry.place), is_shape_open=is_open)


def _light_on_the_strip(entry: OutputSettings, config: "Config") -> Light:
    """Makes a light of an entry of `outputs`, which shows a range of the one strip."""
    if not entry.can_share_the_strip:
        raise SettingError("type", "is a light of its own; move it from outputs to lights")
    if not entry.is_strip:
        raise SettingError("type", "takes its shape from segments; for its own, move it to lights")
    usual, segments = config.strip, config.segments or (SegmentSettings(),)
    problem = entry.why_it_does_not_fit(usual)
    if problem:
        raise SettingError("", problem)
    leds = entry.led_count or usual.leds - entry.start
    if leds < usual.leds and (entry.place or entry.effect):
        # It no longer shows a part of the strip's picture, but it still shares the strip's supply.
        ranges = [(run.start, run.leds) for run in lay_out(segments, usual)]
        own = dict(zip(ranges, segments, strict=True)).get((entry.start, leds), SegmentSettings())
        segments = (structs.replace(own, start=None),)
        limit_ma = usual.max_current_ma
        share_ma = limit_ma if limit_ma == "off" else limit_ma * leds / usual.leds
        usual = structs.replace(usual, leds=leds, max_current_ma=share_ma)
        entry = structs.replace(entry, start=0, leds=leds)
    segments = tuple(_segment(entry, structs.asdict(segment)) for segment in segments)
    is_open = entry.finds_its_shape and _is_strip_open(config)
    return Light(
        "", entry, Chain(_strip(entry, usual), segments, entry.place), is_shape_open=is_open
    )


def _is_whole(entry: OutputSettings) -> bool:
    """Tells whether an output shows the whole strip, and not a range of it."""
    return entry.start == 0 and entry.leds is None


def _is_strip_open(config: "Config") -> bool:
    """Tells whether nothing in the settings depends on the strip's length."""
    return not config.segments and all(
        _is_whole(each) and (each.finds_its_shape or isinstance(each, TerminalSettings))
        for each in config.outputs
        if isinstance(each, OutputSettings)
    )


def _is_screen(entry: DestinationSettings, config: "Config") -> bool:
    """Tells whether this is a terminal that shows the other lights, and so is no light itself."""
    return (
        isinstance(entry, TerminalSettings)
        and _is_whole(entry)
        and any(
            isinstance(each, OutputSettings) and not isinstance(each, TerminalSettings)
            for each in (*config.outputs, *config.lights)
        )
    )


def _entries(config: "Config") -> Iterator[tuple[Section, int, OutputSettings]]:
    """Yields each light as it is written, after its section and its index there."""
    for index, entry in enumerate(config.outputs):
        if isinstance(entry, OutputSettings) and not _is_screen(entry, config):
            yield "outputs", index, entry
    for index, entry in enumerate(config.lights):
        yield "lights", index, entry


def _names(entries: Sequence[tuple[Section, int, OutputSettings]]) -> Iterator[str]:
    """Yields a different name for each light. One with no name of its own gets its label."""
    taken: set[str] = set()
    for section, index, entry in entries:
        if entry.name and comparable(entry.name) in taken:
            raise SettingError(f"{section}[{index}].name", "another light has it; rename one")
        taken.add(comparable(entry.name or ""))
    for _, _, entry in entries:
        free = (entry.label + f" ({number})" * (number > 1) for number in count(1))
        name = entry.name or next(each for each in free if comparable(each) not in taken)
        taken.add(comparable(name))
        yield name


def lights_of(config: "Config") -> tuple[Light, ...]:
    """Returns every light that the settings name. Raises `SettingError` if one cannot work."""
    lights, entries = [], list(_entries(config))
    for (section, index, entry), name in zip(entries, _names(entries), strict=True):
        try:
            if section == "lights":
                light = _own_light(entry, config.strip)
            else:
                light = _light_on_the_strip(entry, config)
            problem = light.output.why_it_does_not_fit(light.chain.strip)
            if problem:
                raise SettingError("", problem)
        except SettingError as error:
            key = f"{section}[{index}].{error.key}".rstrip(".")
            raise SettingError(key, error.problem) from None
        lights.append(light._replace(name=name, entry=(section, index)))
    refuse_shared_channels(lights)
    return with_sides(lights)


def lights_or_strip(config: "Config") -> tuple[Light, ...]:
    """Returns the lights to draw in a picture, or the bare strip if there are none."""
    return lights_of(config) or lights_of(structs.replace(config, outputs=(TerminalSettings(),)))


def clocks_and_screens(config: "Config") -> tuple[DestinationSettings, ...]:
    """Returns the entries of `outputs` that are no lights."""
    return tuple(
        entry
        for entry in config.outputs
        if not isinstance(entry, OutputSettings) or _is_screen(entry, config)
    )


def with_each_chain_once(lights: Sequence[Light]) -> list[Light]:
    """Returns the lights to draw in a picture. Outputs that share the one strip count as one."""
    kept: dict[object, Light] = {}
    for light in lights:
        is_a_range = light.entry[0] == "outputs" and not light.is_shape_open
        kept.setdefault(light.chain if is_a_range else light.name, light)
    return list(kept.values())

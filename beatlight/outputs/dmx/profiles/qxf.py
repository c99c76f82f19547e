"""Reads the text of a QLC+ fixture definition, a `.qxf` file."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from beatlight.errors import printable
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS

# The largest of QLC+'s own has 70 kB.
MOST_PROFILE_BYTES = 1_000_000
LONGEST_TEXT = 120
WIDEST_TURN_DEGREES = 1080
USE_A_PROFILE = "use the lamp's .qxf file"

Colour = tuple[int, int, int]


class ProfileError(ValueError):
    """A profile or a mode cannot be used. The message is worded to follow its name."""


class Alias(NamedTuple):
    """Another meaning that a channel takes on while a certain capability is chosen."""

    mode: str
    channel: str
    replacement: str


class Capability(NamedTuple):
    """What a range of one channel's levels does."""

    low: int
    high: int
    text: str
    preset: str = ""
    colour: Colour | None = None  # if it is one whole slot of a colour wheel
    aliases: tuple[Alias, ...] = ()

    @property
    def steps(self) -> int:
        return self.high - self.low

    @property
    def middle(self) -> int:
        return (self.low + self.high) // 2


class Channel(NamedTuple):
    """One DMX channel. It has either a `preset`, or a `group` and `capabilities`."""

    name: str
    preset: str = ""
    group: str = ""
    colour: str = ""  # of the LEDs that it dims
    is_fine: bool = False
    default: int = 0
    capabilities: tuple[Capability, ...] = ()

    def capability_at(self, level: int) -> Capability | None:
        """Returns the range that holds this level, if any does."""
        return next((it for it in self.capabilities if it.low <= level <= it.high), None)


class Mode(NamedTuple):
    """One of the lamp's layouts of channels. A channel's place in it is its offset, from 0."""

    name: str
    channel_names: Mapping[int, str]  # by offset
    heads: tuple[tuple[int, ...], ...]  # the offsets of each cell that can have its own colour
    pan_degrees: int  # 0 if the profile does not say
    tilt_degrees: int


class Profile(NamedTuple):
    """A lamp as its profile describes it."""

    title: str
    kind: str  # such as Color Changer, Moving Head or Laser
    channels: Mapping[str, Channel]  # by name
    modes: tuple[Mode, ...]

    def channels_of(self, mode: Mode) -> list[Channel]:
        """Returns a mode's channels in order, or raises `ProfileError` if it is incomplete."""
        if not mode.channel_names:
            raise ProfileError("has no channels")
        channels = []
        for offset in range(len(mode.channel_names)):
            name = mode.channel_names.get(offset)
            if name is None:
                raise ProfileError(f"leaves out its channel {offset + 1}")
            if name not in self.channels:
                raise ProfileError(f'has the channel "{name}", which the profile does not describe')
            channels.append(self.channels[name])
        return channels


def _tidy(text: str | None) -> str:
    """Returns a profile's text as one short line that is safe to print."""
    return printable(" ".join((text or "").split())[:LONGEST_TEXT])


def _number(text: str | None, most: int, what: str) -> int:
    """Reads a whole number up to `most`, or raises `ProfileError` about `what`."""
    digits = (text or "").strip()
    if not (re.fullmatch(r"[0-9]{1,9}", digits) and int(digits) <= most):
        problem = f'has "{_tidy(text)[:20]}" as {what}, which must be 0 to {most}'
        raise ProfileError(f"{problem}; fix it in QLC+'s fixture editor")
    return int(digits)


def _slot_colour(element: Element) -> Colour | None:
    """Returns the colour of a wheel's slot, or None if it has none or is split in two.

    Older files have `Color` where newer ones have `Res1`.
    """
    code = element.get("Res1") or element.get("Color") or ""
    if element.get("Res2") or element.get("Color2") or not re.fullmatch(r"#[0-9A-Fa-f]{6}", code):
        return None
    red, green, blue = bytes.fromhex(code[1:])
    return red, green, blue


def _capability(element: Element, channel_name: str) -> Capability:
    """Reads a `Capability` element: one range of a channel's levels, and what it does."""
    what = f'a level of "{channel_name}"'
    # QLC+ too takes a level past the end as the last one.
    low, high = sorted(min(_number(element.get(end), 999, what), 255) for end in ("Min", "Max"))
    aliases = tuple(
        Alias(*(_tidy(alias.get(key)) for key in ("Mode", "Channel", "With")))
        for alias in element.findall("Alias")
    )
    preset = element.get("Preset", "")
    return Capability(low, high, _tidy(element.text), preset, _slot_colour(element), aliases)


def _channel(element: Element) -> Channel:
    """Reads a `Channel` element, with its ranges in order."""
    name, preset = _tidy(element.get("Name")), element.get("Preset", "")
    capabilities = [_capability(each, name) for each in element.findall("Capability")]
    return Channel(
        name,
        preset.removesuffix("Fine"),
        _tidy(element.findtext("Group")),
        _tidy(element.findtext("Colour")),
        preset.endswith("Fine") or element.find("Group[@Byte='1']") is not None,
        _number(element.get("Default", "0"), 255, f'the default of "{name}"'),
        tuple(sorted(capabilities, key=lambda each: each.low)),
    )


def _degrees(key: str, *focuses: Element | None) -> int:
    """Returns the first range of movement that is given."""
    texts = (focus.get(key) or "0" for focus in focuses if focus is not None)
    whole = (_number(text.partition(".")[0], WIDEST_TURN_DEGREES, key) for text in texts)
    return next(filter(None, whole), 0)


def _mode(element: Element, usual_focus: Element | None) -> Mode:
    """Reads a `Mode` element: its channels, its heads, and how far it can turn."""
    name = _tidy(element.get("Name"))

    def offset(text: str | None) -> int:
        return _number(text, UNIVERSE_CHANNELS - 1, f'a channel\'s number in the mode "{name}"')

    focuses = element.find("Physical/Focus"), usual_focus
    return Mode(
        name,
        {offset(each.get("Number")): _tidy(each.text) for each in element.findall("Channel")},
        tuple(
            tuple(offset(each.text) for each in head.findall("Channel"))
            for head in element.findall("Head")
        ),
        _degrees("PanMax", *focuses),
        _degrees("TiltMax", *focuses),
    )


def _refuse_other_files(text: str) -> None:
    """Raises `ProfileError` for the files that are most often taken for a profile."""
    start = text[:1000].lower()
    if not text:
        raise ProfileError(f"is empty; {USE_A_PROFILE}")
    if text.startswith("{"):
        raise ProfileError("is JSON; in the Open Fixture Library, download the lamp as QLC+")
    if "<html" in start or "<!doctype html" in start:
        raise ProfileError("is a web page; download the raw .qxf file that the page shows")
    if text.startswith("PK\x03\x04"):
        raise ProfileError(f"is a ZIP or GDTF archive; {USE_A_PROFILE}")
    if "<workspace" in start:
        raise ProfileError(f"is a QLC+ workspace; {USE_A_PROFILE}")
    if not text.startswith("<"):
        raise ProfileError(f"is no QLC+ profile; {USE_A_PROFILE}")
    if "<!ENTITY" in text:  # a few of them can stand for gigabytes
        raise ProfileError(f"defines XML entities, which no profile does; {USE_A_PROFILE}")


def _root(text: str) -> Element:
    """Parses the XML and takes the namespace off its tags, or raises `ProfileError`."""
    stripped = text.lstrip()
    _refuse_other_files(stripped)
    try:
        root = ElementTree.fromstring(stripped)
    except ElementTree.ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(stripped))
        cause = str(error).partition(":")[0]
        problem = f"is broken XML on its line {line} ({cause}); fix it, or download it again"
        raise ProfileError(problem) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # older files have no namespace
    if root.tag != "FixtureDefinition":
        raise ProfileError(f"is no QLC+ profile; {USE_A_PROFILE}")
    return root


@lru_cache(maxsize=4)  # a rig has many lamps of one kind
def parse_profile(text: str) -> Profile:
    """Returns what the text describes, or raises `ProfileError`."""
    root = _root(text)
    focus = root.find("Physical/Focus")
    modes = tuple(_mode(each, focus) for each in root.findall("Mode"))
    if not modes:
        raise ProfileError("has no mode; add one in QLC+'s fixture editor")
    title = _tidy(f"{root.findtext('Manufacturer', '')} {root.findtext('Model', '')}")
    channels = {channel.name: channel for channel in map(_channel, root.findall("Channel"))}
    return Profile(title, _tidy(root.findtext("Type")), channels, modes)

"""Small QLC+ profiles, and lights that use them."""

import json
from xml.sax.saxutils import escape

import numpy as np

from beatlight.config import parse_config
from beatlight.tracking import BeatState


def ranges(group, *capabilities, colour=""):
    """Each capability is its first level, its words, and perhaps a preset and a colour."""
    xml = f'<Group Byte="0">{group}</Group>' + f"<Colour>{colour}</Colour>" * bool(colour)
    ends = [each[0] - 1 for each in capabilities[1:]] + [255]
    for (low, words, *more), high in zip(capabilities, ends, strict=True):
        keys = "".join(f' {key}="{it}"' for key, it in zip(("Preset", "Res1"), more, strict=False))
        xml += f'<Capability Min="{low}" Max="{high}"{keys}>{escape(words)}</Capability>'
    return xml


RGB = {"Red": "IntensityRed", "Green": "IntensityGreen", "Blue": "IntensityBlue"}
DIMMER = {"Dimmer": "IntensityMasterDimmer"}
SHUTTER = ranges(
    "Shutter",
    (0, "Closed", "ShutterClose"),
    (32, "Open", "ShutterOpen"),
    (64, "Strobe", "StrobeSlowToFast"),
)
PAR = {**RGB, "Shutter": SHUTTER, **DIMMER, "Shows": ranges("Effect", (0, "Off"), (8, "Auto"))}
WHEEL = ranges(
    "Colour",
    (0, "Open", "ColorMacro", "#ffffff"),
    (10, "Colour 1", "ColorMacro", "#ff1000"),
    (20, "Green"),
    (30, "Colour 3", "ColorMacro", "#0020ff"),
    (40, "Rainbow", "RotationClockwiseSlowToFast"),
)
SPOT = {
    "Pan": "PositionPan",
    "Tilt": "PositionTilt",
    "Pan fine": "PositionPanFine",
    "Tilt fine": "PositionTiltFine",
    "Colour": WHEEL,
    **DIMMER,
}


def profile_text(channels, kind="Color Changer", modes=None, heads=()):
    """A channel is a preset's name, or XML. `modes` lists the names of each one's channels."""
    xml = "".join(
        f'<Channel Name="{name}">{it}</Channel>\n'
        if "<" in it
        else f'<Channel Name="{name}" Preset="{it}"/>\n'
        for name, it in channels.items()
    )
    for mode, names in (modes or {"Full": channels}).items():
        xml += f'<Mode Name="{mode}">'
        xml += "".join(f'<Channel Number="{n}">{name}</Channel>' for n, name in enumerate(names))
        for head in heads:
            xml += f"<Head>{''.join(f'<Channel>{offset}</Channel>' for offset in head)}</Head>"
        xml += "</Mode>\n"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE FixtureDefinition>\n'
        '<FixtureDefinition xmlns="http://www.qlcplus.org/FixtureDefinition">\n'
        f"<Manufacturer>Test</Manufacturer><Model>Lämp</Model><Type>{kind}</Type>\n{xml}"
        '<Physical><Focus Type="Head" PanMax="540" TiltMax="270"/></Physical></FixtureDefinition>\n'
    )


def write_profile(folder, name, channels, **keys):
    (path := folder / f"{name}.qxf").write_text(profile_text(channels, **keys), encoding="utf-8")
    return str(path)


def rig(folder, *lights, **sections):
    """Returns settings as if read from the folder. A light is on Art-Net unless it says."""
    entries = [{"type": "artnet", **light} for light in lights]
    return parse_config(json.dumps({"lights": entries, **sections}), folder / "rig.yaml")


def lamp_of(folder, channels, kind="Color Changer", heads=(), **keys):
    path = write_profile(folder, "lamp", channels, kind=kind, heads=heads)
    return rig(folder, {"profile": path, **keys}).lights[0].lamp()


def shown(lamp, *colours, state=None):
    """Returns the lamp's levels when its cells are given these colours."""
    state = state or BeatState()
    return list(lamp.levels(np.array(colours, np.uint8), state, state.time))

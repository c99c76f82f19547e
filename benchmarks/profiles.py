"""Plays every QLC+ profile in a folder, in every mode: python -m benchmarks.profiles [FOLDER]

Each mode is loaded from settings and shown red, and then black. What it is sent is judged by the
presets in the profile's own XML, with none of the code that chose the levels.
"""

import argparse
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from beatlight.config import parse_config
from beatlight.errors import UsageError
from beatlight.outputs.base import Frame
from beatlight.outputs.dmx.desk import Desk
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.tracking import BeatState

DEBIANS_FOLDER = Path("/usr/share/qlcplus/fixtures")
LEAST_RED = 0.95
OTHER_COLOURS = ("Green", "Blue", "White", "Amber", "UV", "Lime", "Indigo", "Cyan")
UNSAFE_PRESETS = ("Reset", "LampOff", "Strobe", "Pulse", "Ramp")


class Sent(NamedTuple):
    """One channel of a mode, and its levels for red and for black."""

    xml: ElementTree.Element
    red: int
    black: int

    @property
    def kind(self) -> str:
        """What a channel of intensity controls, such as Red or MasterDimmer."""
        if self.xml.findtext("{*}Group") == "Intensity":
            return self.xml.findtext("{*}Colour", "")
        return self.xml.get("Preset", "").partition("Intensity")[2]

    def presets(self, level: int | None = None) -> list[str]:
        """Returns the presets of its ranges, or of the range that holds a level."""
        return [
            each.get("Preset", "")
            for each in self.xml.findall("{*}Capability")
            if level is None or int(each.attrib["Min"]) <= level <= int(each.attrib["Max"])
        ]


def played(path: Path, mode: str) -> tuple[bytes, bytes]:
    """Returns the levels for red and for black, or raises `UsageError`."""
    entry = {"type": "artnet", "profile": str(path), "mode": mode}
    [light] = parse_config(json.dumps({"lights": [entry]})).lights
    assert isinstance(light, DmxSettings)
    red = np.tile(np.array([255, 0, 0], np.uint8), (light.led_count or 1, 1))
    desk = Desk(lamp_channels=512)
    [(_, lit)], [(_, dark)] = (
        desk.levels(Frame(it, BeatState(), 0), light) for it in (red, 0 * red)
    )
    return lit, dark


def faults_of_red(channels: list[Sent]) -> Iterator[str]:
    """Yields each way in which these levels fail to show plain red, and then black."""
    if not any(each.kind == "Red" and each.red >= 128 for each in channels):
        yield "no red"
    for each in channels:
        name = each.xml.get("Name")
        if each.kind in OTHER_COLOURS and each.red:
            yield f"{name} is lit too"
        if each.kind in ("Dimmer", "MasterDimmer") and each.red < 128:
            yield f"{name} is down"
        if "ShutterOpen" in each.presets() and "ShutterOpen" not in each.presets(each.red):
            yield f"{name} is not open"
        if each.kind == "Red" and each.black:
            yield f"{name} stays lit"


def unsafe_channels(channels: list[Sent]) -> Iterator[str]:
    """Yields each channel that is sent a level for a reset, for lamp off or for a strobe.

    A channel with only one range is left out: it has no other to be in.
    """
    for each in channels:
        presets = {*each.presets(each.red), *each.presets(each.black)}
        if len(each.presets()) > 1 and any(it.startswith(UNSAFE_PRESETS) for it in presets):
            yield f"{each.xml.get('Name')} is in {', '.join(sorted(presets))}"


class Tally:
    """Counts what has been found so far."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.reasons: Counter[str] = Counter()
        self.notes: list[str] = []

    def add(self, path: Path) -> None:
        """Plays every mode of one profile, and counts the results."""
        root = ElementTree.parse(path).getroot()
        defined = {each.get("Name"): each for each in root.findall("{*}Channel")}
        are_loaded, are_red = [], []
        for mode in root.findall("{*}Mode"):
            name = mode.attrib["Name"]
            own = {int(it.attrib["Number"]): defined[it.text] for it in mode.findall("{*}Channel")}
            has_rgb = {"Red", "Green", "Blue"} <= {Sent(xml, 0, 0).kind for xml in own.values()}
            try:
                red, black = played(path, name)
            except UsageError as error:
                reason = re.search(r"(is of a \w+|has (no channel|a laser))[^,;(]*", str(error))
                self.reasons[reason[0].strip() if reason else str(error)] += 1
                are_loaded.append(False)
                are_red += [False] * has_rgb
                continue
            channels = [Sent(xml, red[offset], black[offset]) for offset, xml in own.items()]
            faults = list(faults_of_red(channels)) if has_rgb else []
            unsafe = list(unsafe_channels(channels))
            self.counts["modes with a level in a reset, lamp-off or strobe range"] += bool(unsafe)
            self.notes += [f"{path.name}, {name}: {fault}" for fault in (faults + unsafe)[:2]]
            are_loaded.append(True)
            are_red += [not faults] * has_rgb
        share = "every mode" if all(are_loaded) else "some modes" if any(are_loaded) else "no mode"
        self.counts.update({"profiles": 1, f"profiles that load in {share}": 1})
        self.counts.update({"modes": len(are_loaded), "modes that load": sum(are_loaded)})
        self.counts["profiles with RGB"] += bool(are_red)
        self.counts["profiles with RGB, red in every such mode"] += bool(are_red) and all(are_red)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DEBIANS_FOLDER)
    parser.add_argument("--faults", action="store_true", help="list each fault")
    arguments = parser.parse_args()
    tally = Tally()
    for path in sorted(arguments.folder.resolve().rglob("*.qxf")):
        tally.add(path)
    if not tally.counts["profiles with RGB"]:
        parser.error(f"{arguments.folder} has no RGB profile; install qlcplus-data")
    for note in tally.notes if arguments.faults else ():
        print(note)
    for name, count in sorted(tally.counts.items()):
        print(f"{count:5} {name}")
    for reason, count in tally.reasons.most_common():
        print(f"{count:5} modes refused: it {reason}")
    red = tally.counts["profiles with RGB, red in every such mode"]
    share = red / tally.counts["profiles with RGB"]
    print(f"{share:.1%} of the profiles with RGB light red. A refused one counts as a miss.")
    return share < LEAST_RED


if __name__ == "__main__":
    sys.exit(main())

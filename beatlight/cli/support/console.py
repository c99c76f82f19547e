"""What `run` shows on a terminal, and what its keys do. It is a front on `control`."""

import logging
import os
import sys
from typing import TextIO

from beatlight.config import Config
from beatlight.control.controls import Controls
from beatlight.effects.arranging import EFFECTS
from beatlight.errors import ASKED_FOR, BeatlightError
from beatlight.outputs.base import Destination
from beatlight.outputs.terminal import StatusDisplay, Terminal, TerminalSettings
from beatlight.show.fanout import configured_outputs
from beatlight.show.loop import Show

KEYS = "n next effect   + - brightness   b blackout   s save   q quit"
BRIGHTNESS_STEP = 0.05
# `b` gives darkness.
EFFECT_NAMES = [name for kind in EFFECTS if (name := kind().name) != "off"]

log = logging.getLogger(__name__)


def is_screen(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


class Console:
    def __init__(self, show: Show, controls: Controls, has_keys: bool) -> None:
        self._show, self._controls, self._has_keys = show, controls, has_keys

    def outputs(self, config: Config) -> list[Destination]:
        """The configured ones, with a status display unless the simulator is among them."""
        outputs = configured_outputs(config)
        if not any(isinstance(each, Terminal) for each in outputs) and is_screen(sys.stderr):
            outputs.append(StatusDisplay(TerminalSettings(stream="stderr"), config.strip))
        for terminal in (each for each in outputs if isinstance(each, Terminal)):
            terminal.footer = self._footer
        return outputs

    def on_key(self, key: str) -> None:
        settings = self._controls.describe()["settings"]
        try:
            match key.lower():
                case "n":
                    now = settings["effect"]["name"]
                    later = EFFECT_NAMES.index(now) + 1 if now in EFFECT_NAMES else 0
                    name = EFFECT_NAMES[later % len(EFFECT_NAMES)]
                    palette = settings["effect"]["palette"]
                    self._controls.change({"effect": {"name": name, "palette": palette}})
                case "+" | "=" | "-":
                    step = -BRIGHTNESS_STEP if key == "-" else BRIGHTNESS_STEP
                    brightness = min(max(settings["strip"]["brightness"] + step, 0), 1)
                    self._controls.change({"strip": {"brightness": round(brightness, 3)}})
                case "b":
                    self._controls.change({"blackout": not settings["blackout"]})
                case "s":
                    self._controls.save()
                    log.info("saved to %s", self._controls.path, extra=ASKED_FOR)
                case "q":
                    self._show.stop()
        except BeatlightError as error:
            log.error("%s", error, extra=ASKED_FOR)

    def _footer(self) -> list[str]:
        if not (showing := self._controls.showing()):
            return []
        config, failing = showing.config, showing.failing
        places = [
            f"{name} (FAILING: {failing[name]})" if name in failing else name
            for each in self._show.destinations()
            if not isinstance(each, StatusDisplay) and (name := str(each))
        ]
        look = f"{config.effect.name} at {config.strip.brightness:.0%}"
        return [
            f"Light  {'blackout' if self._show.blackout else look}, {config.strip.leds} LEDs: "
            + (", ".join(places) or "no output"),
            f"Sound  {showing.source.name}" + (f". {showing.idle.text}" if showing.idle else ""),
            f"Keys   {KEYS if self._has_keys else 'Ctrl-C quit'}",
        ]

"""Shows the state of `run` on a terminal, and obeys its keys."""

import logging
import math
import sys
from collections.abc import Callable
from itertools import count

from beatlight import timebase
from beatlight.config import Config
from beatlight.control.controls import Controls
from beatlight.control.looks import EFFECT_NAMES, name_after
from beatlight.errors import ASKED_FOR, BeatlightError
from beatlight.lights import StripSettings
from beatlight.outputs.terminal import StatusDisplay, Terminal, TerminalSettings
from beatlight.show.fanout import make_destination
from beatlight.show.loop import Show
from beatlight.show.manual.override import Action, Manual
from beatlight.show.service import output_is_logged
from beatlight.terminals import is_screen
from beatlight.wires.destination import Destination, DestinationSettings

KEY_LINES = [
    "Keys   n next look   e effect   + - brightness   b blackout   s save   q quit",
    "       t tap   o beat one   / half   * double   h hold   a automatic",
    "       1-9 show a preset   p store a preset",
]
BEAT_KEYS: dict[str, Action] = {
    "t": "tap",
    " ": "tap",
    "o": "one",
    "/": "half",
    "*": "double",
    "h": "hold",
    "a": "auto",
}
PRESET_KEYS = "123456789"
BRIGHTNESS_STEP = 0.05

log = logging.getLogger(__name__)


def _in_words(manual: Manual) -> str:
    """Describes the corrections that a person has made to the beat."""
    words = [{0.5: "half speed", 2: "double speed"}.get(manual.speed)]
    if manual.ends_in_s is not None:
        words.insert(0, f"{manual.tempo}, for up to {math.ceil(manual.ends_in_s / 60)} min")
    elif manual.beat_one:
        words.append("your beat one")
    return ", ".join(filter(None, words))


class _StatusSettings(TerminalSettings, frozen=True, kw_only=True, tag="status"):
    """Stands for the status display, which is no type of the file."""


class Console:
    """Gives the show its terminal display, and turns keys into calls to the controls."""

    def __init__(
        self, show: Show, controls: Controls, has_keys: bool, simulator: TerminalSettings | None
    ) -> None:
        """Takes a `simulator` if the lights are to be shown on that, and none of them opened."""
        self._show, self._controls, self._has_keys = show, controls, has_keys
        self._simulator = simulator
        # How many rows above the display must not scroll away. The first key lets them go.
        self.rows_to_keep: Callable[[], int] = lambda: 0

    def screens(self, config: Config) -> list[TerminalSettings]:
        """Returns the simulator or a status display, unless the settings have a terminal."""
        if any(isinstance(each, TerminalSettings) for each in (*config.outputs, *config.lights)):
            return []
        if self._simulator and not output_is_logged():
            return [self._simulator]
        return [_StatusSettings(stream="stderr")] if is_screen(sys.stderr) else []

    def make(self, settings: DestinationSettings, strip: StripSettings) -> Destination | None:
        """Makes an output or a clock for the show. A light that is only simulated gets None."""
        if not isinstance(settings, TerminalSettings):
            return None if self._simulator else make_destination(settings, strip)
        kind = StatusDisplay if isinstance(settings, _StatusSettings) else Terminal
        terminal = kind(settings, strip)
        terminal.footer = self._footer
        terminal.rows_to_keep = lambda: self.rows_to_keep()
        return terminal

    def on_key(self, key: str) -> None:
        """Does what a key stands for. If that cannot be done, the log says why."""
        pressed_s = timebase.now()
        self._controls.attend()
        self.rows_to_keep = lambda: 0
        try:
            action = BEAT_KEYS.get(key.lower())
            if action:
                self._controls.correct_beat(action, pressed_s)
            else:
                self._obey(key.lower())
        except BeatlightError as error:
            log.error("%s", error, extra=ASKED_FOR)

    def _obey(self, key: str) -> None:
        """Does what a key stands for, for the keys that do not correct the beat."""
        controls, known = self._controls, self._controls.describe()
        settings, presets = known["settings"], known["presets"]
        match key:
            case "n":
                controls.next_look()
            case "e":
                controls.choose_effect(name_after(settings["effect"]["name"], EFFECT_NAMES))
            case "+" | "=" | "-":
                step = -BRIGHTNESS_STEP if key == "-" else BRIGHTNESS_STEP
                brightness = min(max(settings["strip"]["brightness"] + step, 0), 1)
                controls.change({"strip": {"brightness": round(brightness, 3)}})
            case "b":
                controls.change({"blackout": not settings["blackout"]})
            case _ if key in PRESET_KEYS[: len(presets)]:
                name = presets[PRESET_KEYS.index(key)]
                controls.show_preset(name)
                log.info("showing the preset %s", name, extra=ASKED_FOR)
            case _ if key in PRESET_KEYS:
                raise BeatlightError(f"there is no preset {key}; p stores this look as one")
            case "p":
                names = (f"Preset {number}" for number in count(len(presets) + 1))
                taken = {each.casefold() for each in presets}
                name = next(it for it in names if it.lower() not in taken)
                controls.store_preset(name)
                log.info("stored this look as %s in %s", name, controls.path, extra=ASKED_FOR)
            case "s":
                controls.save()
                log.info("saved to %s", controls.path, extra=ASKED_FOR)
            case "q":
                self._show.stop()

    def _footer(self) -> list[str]:
        """Returns the lines under the strip: the lights, the sound, and the keys."""
        showing = self._controls.showing()
        if not showing:
            return []
        config, failing = showing.config, showing.failing
        lights = [each.light for each in showing.lights]
        places = [
            f"{name} (FAILING: {failing[name]})" if name in failing else name
            for name in [light.name for light in lights] + self._show.fanout.clock_names()
        ]
        leds = sum(light.leds for light in lights)
        look = f"{config.effect.name} at {config.strip.brightness:.0%}"
        return [
            f"Light  {'blackout' if self._show.blackout else look}, {leds} LEDs: "
            + (", ".join(places) or "no output"),
            f"Sound  {showing.source.name}" + (f". {showing.idle.text}" if showing.idle else ""),
            *([f"Beat   {_in_words(showing.manual)}"] if showing.manual else []),
            *(KEY_LINES if self._has_keys else ["Keys   Ctrl-C quit"]),
        ]

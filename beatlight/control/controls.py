"""Offers all that the page, the keys and MQTT can ask of the running show."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from beatlight import timebase
from beatlight.audio.source import SourceStatus
from beatlight.config import Config, files
from beatlight.config.presets import Preset
from beatlight.config.room import lights_of
from beatlight.control import changes, lights, looks
from beatlight.control.live import Draft, LiveSettings
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.lights import Pixels
from beatlight.settings import plain
from beatlight.show.fitting import Fitted
from beatlight.show.idle_reason import IdleReason, IdleWatch
from beatlight.show.loop import Show, Turn
from beatlight.show.manual.override import Action, Manual
from beatlight.show.painter import Signal
from beatlight.tracking import BeatState

# Whoever has just looked at the controls, or started them, is likely to use them.
ATTENTION_S = 600
# A press that took longer than this to arrive no longer says where the beat is.
OLDEST_PRESS_S = 5.0
# Signals end by themselves, since whoever asked may have put the phone away.
FINDING_S, LINING_UP_S = 4, 120


class Showing(NamedTuple):
    """The show at this moment."""

    state: BeatState
    lights: Sequence[Fitted]
    pixels: Mapping[str, Pixels]  # the whole chain of each light, by its name
    hearing: bool
    source: SourceStatus
    config: Config
    idle: IdleReason | None
    failing: dict[str, str]  # what is wrong with each light and clock that does not work
    manual: Manual | None
    hears_music: bool  # which a tapped beat is not
    signals: Mapping[str, Signal]


class Controls:
    """Watches the show and steers it. The page, the keys and MQTT may use it at the same time."""

    def __init__(
        self,
        show: Show,
        file: files.SettingsFile,
        with_flags: Callable[[Config], Config] = lambda config: config,
    ) -> None:
        self._show = show
        self._live = live = LiveSettings(show.reloader, file, with_flags)
        self.path, self.save, self.reload = live.path, live.save, live.reload
        self.file_to_download = live.file_to_download
        self._turns: tuple[tuple[Turn, Config], ...] = ()
        self._idle = IdleWatch()
        self._latest_preset = ""
        self.is_simulated = False  # the lights are only drawn, and none is opened

    def __call__(self, turn: Turn) -> None:
        """Notes a turn of the frame loop, which calls this after each."""
        self._idle(turn)
        self._live.follow_the_show()
        now = timebase.now()  # frames are drawn ahead, so an earlier turn may be showing
        coming = (each for each in self._turns if each[0].frames[-1].due >= now)
        self._turns = (*coming, (turn, self._show.config))

    def attend(self) -> None:
        """Makes changes show sooner for a while, at more CPU. Call it when someone is there."""
        self._show.attend(ATTENTION_S)

    def showing(self) -> Showing | None:
        """Returns what is on the LEDs now, or None until the first frame has been drawn."""
        drawn = [(frame, turn, config) for turn, config in self._turns for frame in turn.frames]
        if not drawn:
            return None
        now = timebase.now()
        frame, turn, config = min(drawn, key=lambda each: abs(each[0].due - now))
        state = frame.drawn.state
        return Showing(
            state,
            turn.lights,
            frame.drawn.pixels,
            turn.hearing,
            turn.source,
            config,
            None if state.locked else self._idle.reason,
            self._show.fanout.failing(),
            turn.manual,
            turn.heard.has_music,
            self._show.signals,
        )

    @property
    def revision(self) -> int:
        """A number that goes up whenever `describe` would say something new."""
        return self._live.revision

    def describe(self) -> dict[str, Any]:
        """Returns the live settings, and what else the page or MQTT needs to show them."""
        revision, draft = self.revision, self._live.draft
        config, room = draft.config, lights_of(draft.config)
        own = [number for number, each in enumerate(config.segments, 1) if each.effect]
        return {
            "revision": revision,
            "settings": changes.open_settings(config) | {"blackout": self._show.blackout},
            "unsaved": bool(draft.unsaved or draft.light_edits),
            "file": printable(self.path),
            "presets": [preset.name for preset in config.presets],
            "preset": looks.preset_showing(config, self._latest_preset),
            "simulated": self.is_simulated,
            "refused": self._live.refused,
            "loaded_effect": plain(self._live.file.holds.effect),
            "segments_with_own_effect": own,
            "controller_sets_strip": bool(room) and all(light.is_shape_open for light in room),
            "lights": [
                lights.live_keys(lights.entry_of(config, light))
                | {"name": light.name, "on_the_strip": light.entry[0] == "outputs"}
                for light in room
            ],
        }

    def change(self, patch: object) -> None:
        """Applies a patch to the live settings. If any key is refused, nothing changes."""
        if not isinstance(patch, dict):
            raise UsageError('the body must be an object, such as {"effect": "pulse"}')
        keys = {key: value for key, value in patch.items() if key != "blackout"}
        if not isinstance(patch.get("blackout", False), bool):
            raise UsageError("blackout: use true or false")

        def edit(draft: Draft) -> Draft:
            config = changes.patched(draft.config, keys, spacing=self._live.file.holds.tempo)
            return draft.with_unsaved(config, changes.changed_keys(draft.config, config, keys))

        self._live.edit(edit)
        if "blackout" in patch:
            self._show.blackout = patch["blackout"]
            self._live.edit(lambda draft: draft)  # so that every front hears of it

    def correct_beat(self, action: Action, pressed_s: float) -> None:
        """Passes on a person's correction. `pressed_s` is on the clock of `timebase`."""
        now = timebase.now()
        if not abs(now - pressed_s) <= OLDEST_PRESS_S:
            raise UsageError(f"at: use a time on the state's clock, up to {OLDEST_PRESS_S:g} s ago")
        # A negative latency is sound that reaches people late, and a press has waited for it.
        # A positive one is mostly light that is late, which must still be made up for.
        sounded_s = min(pressed_s, now) + min(self._show.config.latency_ms, 0) / 1000
        obstacle = self._show.override.ask(action, sounded_s)
        if obstacle:
            raise BeatlightError(obstacle)

    def choose_effect(self, name: str) -> None:
        """Switches to this effect. It keeps the palette, and takes its other keys from the file."""
        running, written = self._live.draft.config.effect, self._live.file.holds.effect
        if name != running.name:
            keys = plain(written) if name == written.name else {"name": name}
            self.change({"effect": keys | {"palette": running.palette}})

    def next_look(self) -> None:
        """Makes a playlist or `auto` move on, or else switches to the next effect."""
        config = self._live.draft.config
        if looks.changes_by_itself(config):
            self._show.override.skipped_looks += 1
        else:
            self.choose_effect(looks.name_after(config.effect.name, looks.SINGLE_NAMES))

    def show_preset(self, name: str) -> None:
        preset = looks.find_preset(self._live.draft.config, name)
        self._latest_preset = preset.name
        self.change(looks.patch_for(preset))

    def store_preset(self, name: str) -> None:
        """Stores the current look under this name, and saves it in the file."""
        preset = looks.preset_of(self._live.draft.config, name)
        self._latest_preset = preset.name
        self._replace_preset(preset.name, preset)

    def delete_preset(self, name: str) -> None:
        self._replace_preset(looks.find_preset(self._live.draft.config, name).name, None)

    def add_light(self, keys: dict[str, Any]) -> None:
        self._edit_lights(lights.Add(lights.new_entry(keys)))

    def change_light(self, name: str, keys: dict[str, Any]) -> None:
        self._edit_lights(lights.Change(name, keys))

    def remove_light(self, name: str) -> None:
        self._edit_lights(lights.Remove(name))

    def find_light(self, name: str) -> None:
        """Blinks a light for a few seconds."""
        self._show.signal(
            {lights.find_light(self._live.draft.config, name).name: "find"}, FINDING_S
        )

    def line_up(self, is_on: bool) -> None:
        """Flashes every light on the beat, so that a late one can be seen, or ends that."""
        names = [light.name for light in lights_of(self._live.draft.config)]
        self._show.signal(dict.fromkeys(names, "beat"), LINING_UP_S * is_on)

    def _edit_lights(self, edit: lights.LightEdit) -> None:
        """Makes an edit to the running lights, and remembers it for the next save."""
        self._live.edit(
            lambda draft: draft._replace(
                config=edit.made_to(draft.config),
                light_edits=lights.with_edit(draft.light_edits, edit),
            )
        )

    def _replace_preset(self, name: str, preset: Preset | None) -> None:
        """Sets a preset, or deletes it if that is None, and saves only the presets.

        If saving fails, the change still holds until the show ends.
        """

        def edit(draft: Draft) -> Draft:
            presets = looks.with_preset(draft.config.presets, name, preset)
            return draft.with_unsaved(
                changes.checked(draft.config, presets=presets), {f"presets.{name}"}
            )

        self._live.edit(edit)
        self._live.save(only_presets=True)

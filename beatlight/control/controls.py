"""A hold on the running show. The frame loop only ever drops a reference here."""

import threading
import time
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from beatlight import timebase
from beatlight.audio.source import SourceStatus
from beatlight.config import Config, files
from beatlight.config.presets import Preset
from beatlight.control import changes, looks, saving
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.outputs.base import Frame
from beatlight.show.idle_reason import IdleReason, IdleWatch
from beatlight.show.loop import Show, Turn
from beatlight.show.manual.override import Action, Manual
from beatlight.show.reloading import with_strip_of
from beatlight.show.shaping import is_shaped_by_controllers

# Frames are drawn ahead, so the one that is showing may be from an earlier turn.
KEPT_TURNS = 3
# Whoever has just looked at the controls, or started them, is likely to use them.
ATTENTION_S = 600
TRYING_S = 2.0
# A press that took longer than this to arrive no longer says where the beat is.
OLDEST_PRESS_S = 5.0


class Showing(NamedTuple):
    frame: Frame
    hearing: bool
    source: SourceStatus
    config: Config
    idle: IdleReason | None
    failing: dict[str, str]  # what is wrong with each output that does not work
    manual: Manual | None
    hears_music: bool  # which a tapped beat is not


class Controls:
    """An observer of the show. The page, the keys and MQTT may use it at the same time."""

    def __init__(self, show: Show, settings: files.SettingsFile) -> None:
        self._show, self._settings = show, settings
        self.path = settings.path or files.user_config_path()
        self._turns: tuple[tuple[Turn, Config], ...] = ()
        self._idle = IdleWatch()
        self._lock = threading.RLock()
        self._revision = 0
        self._config = self._loaded = show.reloader.loaded
        self._refusal, self._refused = show.reloader.refusal, ""
        self._unsaved: set[str] = set()  # see `changes.changed_keys`; and "presets.NAME"
        self._latest_preset = ""

    def __call__(self, turn: Turn) -> None:
        self._idle(turn)
        self._turns = (*self._turns[-KEPT_TURNS + 1 :], (turn, self._show.config))

    def attend(self) -> None:
        """For a front that has a person at it. Changes then show sooner, for more CPU."""
        self._show.attend(ATTENTION_S)

    def showing(self) -> Showing | None:
        """The frame that is on the LEDs now. None until the first has been drawn."""
        drawn = [(frame, turn, config) for turn, config in self._turns for frame in turn.frames]
        if not drawn:
            return None
        now = timebase.now()
        frame, turn, config = min(drawn, key=lambda each: abs(each[0].due - now))
        idle = None if frame.state.locked else self._idle.reason
        failing = self._show.failing_outputs()
        return Showing(
            frame,
            turn.hearing,
            turn.source,
            config,
            idle,
            failing,
            turn.manual,
            turn.heard.has_music,
        )

    @property
    def revision(self) -> int:
        """Goes up whenever `describe` would say something new."""
        with self._lock:
            self._notice_the_show()
            return self._revision

    def describe(self) -> dict[str, Any]:
        with self._lock:
            revision, config = self.revision, self._config
            own = [number for number, each in enumerate(config.segments, 1) if each.effect]
            return {
                "revision": revision,
                "settings": changes.open_settings(config) | {"blackout": self._show.blackout},
                "unsaved": bool(self._unsaved),
                "file": printable(self.path),
                "presets": [preset.name for preset in config.presets],
                "preset": looks.preset_showing(config, self._latest_preset),
                "refused": self._refused,
                "loaded_effect": changes.plain(self._loaded.effect),
                "segments_with_own_effect": own,
                "controller_sets_strip": is_shaped_by_controllers(config),
            }

    def change(self, patch: object) -> None:
        """All of it or, with a `UsageError`, none."""
        if not isinstance(patch, dict):
            raise UsageError('the body must be an object, such as {"effect": "pulse"}')
        with self._lock:
            self._notice_the_show()
            blackout = patch.pop("blackout", self._show.blackout)
            if not isinstance(blackout, bool):
                raise UsageError("blackout: use true or false")
            config = changes.patched(self._config, patch, spacing=self._loaded.tempo)
            self._unsaved |= changes.changed_keys(self._config, config, patch)
            self._config, self._show.blackout, self._refused = config, blackout, ""
            self._revision += 1
            adjustment = partial(changes.with_open_settings, source=config)
            self._show.reloader.adjust(adjustment, self._loaded)

    def correct_beat(self, action: Action, pressed_s: float) -> None:
        """`pressed_s` is on the clock of `timebase`."""
        now = timebase.now()
        if not abs(now - pressed_s) <= OLDEST_PRESS_S:
            raise UsageError(f"at: use a time on the state's clock, up to {OLDEST_PRESS_S:g} s ago")
        # A negative latency is sound that reaches people late, and a press has waited for it.
        # A positive one is mostly light that is late, which must still be made up for.
        sounded_s = min(pressed_s, now) + min(self._show.config.latency_ms, 0) / 1000
        if obstacle := self._show.override.ask(action, sounded_s):
            raise BeatlightError(obstacle)

    def choose_effect(self, name: str) -> None:
        """With the keys that the file gives it, if any, and the palette that is showing."""
        with self._lock:
            self._notice_the_show()
            running, loaded = self._config.effect, self._loaded.effect
            if name != running.name:
                keys = changes.plain(loaded) if name == loaded.name else {"name": name}
                self.change({"effect": keys | {"palette": running.palette}})

    def next_look(self) -> None:
        with self._lock:
            self._notice_the_show()
            if looks.changes_by_itself(self._config):
                self._show.override.skipped_looks += 1
            else:
                self.choose_effect(looks.name_after(self._config.effect.name, looks.SINGLE_NAMES))

    def show_preset(self, name: str) -> None:
        with self._lock:
            self._notice_the_show()
            preset = looks.find_preset(self._config, name)
            self._latest_preset = preset.name
            self.change(looks.patch_for(preset))

    def store_preset(self, name: str) -> None:
        with self._lock:
            self._notice_the_show()
            preset = looks.preset_of(self._config, name)
            self._latest_preset = preset.name
            self._replace_preset(preset.name, preset)

    def delete_preset(self, name: str) -> None:
        with self._lock:
            self._notice_the_show()
            self._replace_preset(looks.find_preset(self._config, name).name, None)

    def file_to_download(self) -> bytes:
        with self._lock:
            self._notice_the_show()
            try:
                updated = saving.updated_file(self.path, self._config, self._unsaved)
                return saving.fit_to_serve(self.path, updated)
            except BeatlightError:
                last_good = self._settings.last_good
                return saving.fresh_file(self.path, self._config, self._unsaved, last_good)

    def save(self) -> None:
        """Only what was changed here goes into the file, and so no command-line option."""
        self._wait_for_a_new_strip()
        with self._lock:
            self._notice_the_show()
            self._write(self._unsaved)

    def _replace_preset(self, name: str, preset: Preset | None) -> None:
        """Saves it, and nothing else. If that fails, it still holds until the show ends."""
        presets = looks.with_preset(self._config.presets, name, preset)
        self._config = changes.checked(self._config, presets=presets)
        self._unsaved.add(f"presets.{name}")
        self._revision += 1
        self._write({key for key in self._unsaved if key.startswith("presets.")})

    def _write(self, keys: set[str]) -> None:
        saving.write_atomically(self.path, saving.updated_file(self.path, self._config, keys))
        with suppress(UsageError):
            self._settings.load()  # what was saved is now the last that was good
        self._unsaved = self._unsaved - keys
        self._revision += 1

    def _wait_for_a_new_strip(self) -> None:
        """A length that its output refuses must not be saved: the next start would fail."""
        reloader, deadline = self._show.reloader, timebase.now() + TRYING_S
        while self._unsaved & {"strip.leds", "strip.order"}:
            running = reloader.running
            if with_strip_of(running, self._config) == running and not reloader.is_trying:
                return
            if timebase.now() > deadline:
                raise BeatlightError("the new strip is still being tried; save again in a moment")
            time.sleep(0.02)
            with self._lock:
                self._notice_the_show()

    def _notice_the_show(self) -> None:
        """A reload replaces whatever was changed here, and a refusal undoes a new strip."""
        reloader = self._show.reloader
        if (loaded := reloader.loaded) is not self._loaded:
            self._config = self._loaded = loaded
            self._unsaved = set()
            self._revision += 1
        if (refusal := reloader.refusal) is not self._refusal:
            self._refusal, self._refused = refusal, printable(refusal)
            self._config = with_strip_of(self._config, reloader.running)
            self._revision += 1

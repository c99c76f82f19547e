"""Keeps the one record of which settings the show should run, and which are not yet saved."""

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from msgspec import structs

from beatlight import timebase
from beatlight.config import Config, files
from beatlight.control import saving, storage
from beatlight.control.lights import Add, LightEdit, added_by_flags
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.show.reloading import TRIAL_S, Reloader

TRYING_S = TRIAL_S + 1
WIRING_KEYS = ("strip.leds", "strip.order")


class Draft(NamedTuple):
    """Settings, with how they differ from the file."""

    config: Config
    unsaved: Mapping[str, object]  # see `changes.changed_keys`; each has a token of its last change
    light_edits: tuple[LightEdit, ...] = ()
    flag_lights: tuple[Add, ...] = ()  # saved only along with an edit of the lights

    def with_unsaved(self, config: Config, keys: set[str]) -> "Draft":
        """Returns a draft of these settings, in which these keys also count as unsaved."""
        return self._replace(
            config=config, unsaved={**self.unsaved, **dict.fromkeys(keys, object())}
        )

    def with_wiring_of(self, other: "Draft") -> "Draft":
        """Returns this draft with the other's lights, outputs and strip, which can be refused."""
        strip = structs.replace(other.config.strip, brightness=self.config.strip.brightness)
        wiring = {key: getattr(other.config, key) for key in ("lights", "outputs", "segments")}
        unsaved = {key: it for key, it in self.unsaved.items() if key not in WIRING_KEYS}
        unsaved |= {key: it for key, it in other.unsaved.items() if key in WIRING_KEYS}
        config = structs.replace(self.config, strip=strip, **wiring)
        return Draft(config, unsaved, other.light_edits, other.flag_lights)

    def without(self, saved: "Draft") -> "Draft":
        """Forgets the changes that have been saved, but not those that were made meanwhile."""
        unsaved = {key: it for key, it in self.unsaved.items() if saved.unsaved.get(key) is not it}
        edits = tuple(
            it for it in self.light_edits if not any(it is done for done in saved.light_edits)
        )
        return Draft(self.config, unsaved, edits, () if saved.light_edits else self.flag_lights)


Edit = Callable[[Draft], Draft]


class _Step(NamedTuple):
    """A draft that the show has been asked to run, and has not yet taken or refused."""

    draft: Draft
    edit: Edit | None  # that led to it; None for reading the file again


class LiveSettings:
    """Edits, reloads and saves the settings of the running show. Any thread may use it.

    No lock that the show or the page needs is held while the disk works.
    """

    def __init__(
        self, reloader: Reloader, file: files.SettingsFile, with_flags: Callable[[Config], Config]
    ) -> None:
        self.file, self.path = file, file.path or files.user_config_path()
        self.revision = 0  # goes up with every change
        self.refused = ""  # why the last change was undone, if it was
        self._reloader, self._with_flags = reloader, with_flags
        self._held = self._as_loaded(reloader.held)  # the latest that the show has taken
        self._steps: list[_Step] = []  # since then
        self._refusal = reloader.refusal
        self._lock, self._disk = threading.RLock(), threading.Lock()

    @property
    def draft(self) -> Draft:
        """The settings that the show runs, or is about to."""
        with self._lock:
            self._notice_the_show()
            return self._steps[-1].draft if self._steps else self._held

    def follow_the_show(self) -> None:
        """Undoes what the show has refused. It never waits, so the frame loop can call it."""
        if self._steps and self._lock.acquire(blocking=False):
            try:
                self._notice_the_show()
            finally:
                self._lock.release()

    def edit(self, edit: Edit) -> None:
        """Makes a change. If the edit raises, nothing has changed."""
        with self._lock:
            self._take(_Step(edit(self.draft), edit))

    def reload(self) -> None:
        """Reads the file again, in place of whatever was changed here. Raises `BeatlightError`."""
        with self._disk:
            draft = self._as_loaded(self._with_flags(self.file.load()))
            with self._lock:
                self._notice_the_show()
                self._take(_Step(draft, None))

    def save(self, only_presets: bool = False) -> None:
        """Writes what was changed here into the file. Command-line options are left out."""
        with self._disk:
            draft = self.draft if only_presets else self._tried_draft()
            if only_presets:
                presets = {
                    key: it for key, it in draft.unsaved.items() if key.startswith("presets.")
                }
                draft = Draft(draft.config, presets)
            storage.write_atomically(
                self.path, saving.updated_file(self.path, *self._changes(draft))
            )
            with suppress(UsageError):
                self.file.load()
            with self._lock:
                self._held = self._held.without(draft)
                self._steps = [it._replace(draft=it.draft.without(draft)) for it in self._steps]
                self.revision += 1

    def file_to_download(self) -> bytes:
        """Returns what saving would write, with no secret in it."""
        changes = self._changes(self.draft)
        try:
            return saving.fit_to_serve(self.path, saving.updated_file(self.path, *changes))
        except BeatlightError:
            return saving.fresh_file(self.path, self.file.holds, *changes)

    def _changes(self, draft: Draft) -> tuple[Config, set[str], tuple[LightEdit, ...]]:
        """Returns what `saving` needs: the settings, their unsaved keys and the lights' edits."""
        edits = (*draft.flag_lights, *draft.light_edits) if draft.light_edits else ()
        return draft.config, set(draft.unsaved), edits

    def _as_loaded(self, config: Config) -> Draft:
        """Returns a draft of settings that have just been read, and so have no changes."""
        return Draft(config, {}, (), added_by_flags(config, self.file.holds))

    def _take(self, step: _Step) -> None:
        """Records a step, and asks the show to run its settings."""
        self._steps.append(step)
        self.refused, self.revision = "", self.revision + 1
        self._reloader.ask(step.draft.config)

    def _tried_draft(self) -> Draft:
        """Waits for new lights to open, and then returns the draft.

        What they refuse must not be saved, or the next start fails.
        """
        deadline = timebase.now() + TRYING_S
        while True:
            with self._lock:
                draft = self.draft
                if draft.with_wiring_of(self._held).config == draft.config:
                    return draft
            if timebase.now() > deadline:
                raise BeatlightError("the new lights are still being tried; save again in a moment")
            time.sleep(0.02)

    def _notice_the_show(self) -> None:
        """Brings the record up to date with the steps that the show has taken or refused."""
        refusal, held = self._reloader.refusal, self._reloader.held
        taken = [number for number, step in enumerate(self._steps) if step.draft.config is held]
        if taken:
            self._held, self._steps = self._steps[taken[-1]].draft, self._steps[taken[-1] + 1 :]
        if refusal is self._refusal:
            return
        self._refusal = refusal
        if refusal and any(step.draft.config is refusal.config for step in self._steps):
            self._undo(printable(refusal.error))

    def _undo(self, why: str) -> None:
        """Goes back to the lights that worked, and keeps every other change that still fits."""
        draft = self._held
        for step in self._steps:
            with suppress(BeatlightError):
                draft = step.edit(draft) if step.edit else draft
        self._held, self._steps = draft.with_wiring_of(self._held), []
        self.refused, self.revision = why, self.revision + 1
        self._reloader.ask(self._held.config, is_proven=True)

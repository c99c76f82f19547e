"""A hold on the running show. The frame loop only ever drops a reference here."""

from contextlib import suppress
from functools import partial
from typing import Any

from beatlight.config import Config, files
from beatlight.control import changes, saving
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.show.loop import Show, Tick

# Blackout comes after the flash guard, so a key held down on it must not make a strobe.
SHORTEST_BLACKOUT_S = 0.4


class Controls:
    def __init__(self, show: Show, settings: files.SettingsFile) -> None:
        self._show, self._settings = show, settings
        self.path = settings.path or files.user_config_path()
        self.latest: tuple[Tick, Config] | None = None
        self._revision = 0
        self._blackout, self._dark_until = False, 0.0
        self._config = self._loaded = show.loaded
        self._unsaved: set[str] = set()  # see `changes.changed_keys`

    def __call__(self, tick: Tick) -> None:
        show = self._show
        self.latest = tick, show.config
        if show.blackout != self._blackout and tick.frame.due > self._dark_until:
            show.blackout = self._blackout
            self._dark_until = tick.frame.due + SHORTEST_BLACKOUT_S * self._blackout

    @property
    def revision(self) -> int:
        """Goes up whenever `describe` would say something new."""
        self._notice_reload()
        return self._revision

    def describe(self) -> dict[str, Any]:
        return {
            "revision": self.revision,
            "settings": changes.open_settings(self._config) | {"blackout": self._blackout},
            "unsaved": bool(self._unsaved),
            "file": printable(self.path),
        }

    def change(self, patch: object) -> None:
        """All of it or, with a `UsageError`, none."""
        self._notice_reload()
        if not isinstance(patch, dict):
            raise UsageError('the body must be an object, such as {"effect": "pulse"}')
        blackout = patch.pop("blackout", self._blackout)
        if not isinstance(blackout, bool):
            raise UsageError("blackout: use true or false")
        config = changes.patched(self._config, patch, spacing=self._loaded.tempo)
        self._unsaved |= changes.changed_keys(self._config, config, patch)
        self._config, self._blackout = config, blackout
        self._revision += 1
        self._show.adjust(partial(changes.with_open_settings, source=config), self._loaded)

    def file_to_download(self) -> bytes:
        self._notice_reload()
        try:
            return saving.updated_file(self.path, self._config, self._unsaved)
        except BeatlightError:
            return saving.fresh_file(
                self.path, self._config, self._unsaved, self._settings.last_good
            )

    def save(self) -> None:
        """Only what was changed here goes into the file, and so no command-line option."""
        self._notice_reload()
        updated = saving.updated_file(self.path, self._config, self._unsaved)
        saving.write_atomically(self.path, updated)
        with suppress(UsageError):
            self._settings.load()  # what was saved is now the last that was good
        self._unsaved = set()
        self._revision += 1

    def _notice_reload(self) -> None:
        """A reload of the file that takes effect replaces whatever was changed here."""
        if (loaded := self._show.loaded) is not self._loaded:
            self._config = self._loaded = loaded
            self._unsaved = set()
            self._revision += 1

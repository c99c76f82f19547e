"""A hold on the running show. The frame loop only ever drops a reference here."""

from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from beatlight import timebase
from beatlight.config import Config, files
from beatlight.control import changes, saving
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.outputs.base import Frame
from beatlight.show.loop import Show, Turn

# Frames are drawn ahead, so the one that is showing may be from an earlier turn.
KEPT_TURNS = 3
# Whoever has just looked at the controls, or started them, is likely to use them.
ATTENTION_S = 600


class Showing(NamedTuple):
    frame: Frame
    hearing: bool
    config: Config


class Controls:
    def __init__(self, show: Show, settings: files.SettingsFile) -> None:
        self._show, self._settings = show, settings
        self.path = settings.path or files.user_config_path()
        self._turns: tuple[tuple[Turn, Config], ...] = ()
        self._revision = 0
        self._config = self._loaded = show.reloader.loaded
        self._unsaved: set[str] = set()  # see `changes.changed_keys`
        show.attend(ATTENTION_S)

    def __call__(self, turn: Turn) -> None:
        self._turns = (*self._turns[-KEPT_TURNS + 1 :], (turn, self._show.config))

    def showing(self) -> Showing | None:
        """The frame that is on the LEDs now. None until the first has been drawn."""
        drawn = [
            Showing(frame, turn.hearing, config)
            for turn, config in self._turns
            for frame in turn.frames
        ]
        now = timebase.now()
        return min(drawn, key=lambda each: abs(each.frame.due - now), default=None)

    @property
    def revision(self) -> int:
        """Goes up whenever `describe` would say something new."""
        self._notice_reload()
        self._show.attend(ATTENTION_S)
        return self._revision

    def describe(self) -> dict[str, Any]:
        return {
            "revision": self.revision,
            "settings": changes.open_settings(self._config) | {"blackout": self._show.blackout},
            "unsaved": bool(self._unsaved),
            "file": printable(self.path),
        }

    def change(self, patch: object) -> None:
        """All of it or, with a `UsageError`, none."""
        self._notice_reload()
        if not isinstance(patch, dict):
            raise UsageError('the body must be an object, such as {"effect": "pulse"}')
        blackout = patch.pop("blackout", self._show.blackout)
        if not isinstance(blackout, bool):
            raise UsageError("blackout: use true or false")
        config = changes.patched(self._config, patch, spacing=self._loaded.tempo)
        self._unsaved |= changes.changed_keys(self._config, config, patch)
        self._config, self._show.blackout = config, blackout
        self._revision += 1
        self._show.reloader.adjust(partial(changes.with_open_settings, source=config), self._loaded)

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
        if (loaded := self._show.reloader.loaded) is not self._loaded:
            self._config = self._loaded = loaded
            self._unsaved = set()
            self._revision += 1

"""Keeps the keys that pairing gives, in a file beside the settings that only its owner can read.

They are no settings, so nothing that prints, serves or downloads the settings can give them away.
"""

import os
import threading
from contextlib import suppress
from pathlib import Path

import msgspec

from beatlight.errors import BeatlightError, printable
from beatlight.redaction import remember_secrets
from beatlight.replacing import OWNER_ONLY, write_secret

FILE_NAME = "pairings.json"
MOST_BYTES = 1 << 20

Keys = dict[str, str]

_writing = threading.Lock()


class Pairings:
    """The keys of every paired device, by a name that stands for the device."""

    def __init__(self, settings_path: str | Path) -> None:
        self.path = Path(os.path.realpath(settings_path or "config.yaml")).with_name(FILE_NAME)

    def read(self) -> dict[str, Keys]:
        """Returns every device's keys, and has them hidden from the log from now on."""
        try:
            with self.path.open("rb") as file:
                data = file.read(MOST_BYTES).removeprefix(b"\xef\xbb\xbf")
            pairings = msgspec.json.decode(data.strip() or b"{}", type=dict[str, Keys])
        except FileNotFoundError:
            return {}
        except OSError as error:
            problem = f"cannot be read ({error.strerror}); give it to the user who runs beatlight"
            raise BeatlightError(f"{printable(self.path)} {problem}") from None
        except ValueError:
            problem = "is damaged; empty it, and pair the lamps again"
            raise BeatlightError(f"{printable(self.path)} {problem}") from None
        with suppress(OSError):  # a copy may have been left open to others
            if self.path.stat().st_mode & 0o077:
                self.path.chmod(OWNER_ONLY)
        remember_secrets(secret for keys in pairings.values() for secret in keys.values())
        return pairings

    def add(self, new: dict[str, Keys]) -> None:
        """Stores these devices' keys beside those of the others."""
        remember_secrets(secret for keys in new.values() for secret in keys.values())
        with _writing:
            data = msgspec.json.format(msgspec.json.encode(self.read() | new))
            try:
                write_secret(self.path, data + b"\n")
            except OSError as error:
                problem = f"cannot be written ({error.strerror}); make its folder writable"
                raise BeatlightError(f"{printable(self.path)} {problem}") from None


def not_paired(label: str) -> BeatlightError:
    """Returns the error for a device that has no key, or refuses the one that it has."""
    return BeatlightError(f"{label} is not paired; pair it in `beatlight setup`")

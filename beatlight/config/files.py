"""Finds, loads and prints settings files."""

import os
import sys
from pathlib import Path
from typing import Any

import yaml

from beatlight.config import binding, nodes, text
from beatlight.config.dmx import with_profiles
from beatlight.config.masking import without_secrets
from beatlight.config.problem import ConfigProblem
from beatlight.config.schema import Config
from beatlight.config.secrets import secret_keys, secrets_in, with_secrets_hidden
from beatlight.config.shapes import with_shapes
from beatlight.config.writing import in_full
from beatlight.errors import UsageError
from beatlight.redaction import remember_secrets

SYSTEM_CONFIG = Path("/etc/beatlight/config.yaml")


def user_config_path() -> Path:
    home = Path(os.path.expanduser("~"))  # unlike Path.home, it copes with a user who has none
    folder = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_CONFIG_HOME")
    if folder:
        return Path(folder, "beatlight", "config.yaml")
    return home / ".config" / "beatlight" / "config.yaml"


def find_config(named: Path | None) -> Path | None:
    """Returns the named file, else the user's, else the system's, else None."""
    return named or next(filter(os.path.exists, (user_config_path(), SYSTEM_CONFIG)), None)


def _parsed(source: str, folder: Path) -> Config:
    """Turns YAML text into settings. Maps and profiles are looked for in `folder`."""
    root = nodes.compose(source)
    if root is None:
        return Config()

    def complete(sections: dict[str, Any]) -> dict[str, Any]:
        if sections.get("lights") and not binding.is_written(root, "outputs"):
            sections["outputs"] = ()  # the terminal stands in only for a light that is missing
        shaped = with_shapes(sections, folder, binding.is_written(root, "strip", "leds"))
        return with_profiles(shaped, folder)

    config: Config = binding.bind(root, Config, default=Config(), complete=complete)
    return config


def _without_secret(problem: ConfigProblem, source: str, folder: Path) -> ConfigProblem:
    """Returns the problem with no secret in its message.

    A message may quote what it read, so the text is parsed again with its secrets hidden.
    """
    masked = without_secrets(source, secret_keys(Config))
    if masked == source:
        return problem
    try:
        _parsed(masked, folder)
    except ConfigProblem as unquoting:
        return unquoting
    advice = "put it in 'single quotes', on a line of its own, with any ' in it doubled"
    return ConfigProblem(problem.line, f"the password or what follows it cannot be read; {advice}")


def parse_config(source: str, name: object = "settings") -> Config:
    """Turns YAML text into settings, or raises `UsageError` with the line at fault.

    If `name` is a path, the files that the settings name are looked for beside it.
    """
    folder = name.parent if isinstance(name, Path) else Path()
    try:
        return _parsed(source, folder)
    except ConfigProblem as found:
        problem = _without_secret(found, source, folder)
    raise UsageError(f"{name}, line {problem.line}: {problem}")


def read_config_text(path: Path) -> str:
    """Returns a settings file's text. Raises `UsageError` if it is unreadable or too large."""
    try:
        with path.open("rb") as file:
            data = file.read(text.MOST_BYTES + 1)
    except OSError as error:
        raise UsageError(
            f"{path}: {error.strerror}; name a settings file that can be read"
        ) from None
    if len(data) > text.MOST_BYTES:
        raise UsageError(f"{path}: larger than 1 MB, which no settings file is; check the path")
    return text.decode(data)


def load_config(path: Path | None) -> Config:
    """Reads a file, or gives the defaults. Its secrets are kept out of the log from then on."""
    config = Config() if path is None else parse_config(read_config_text(path), path)
    remember_secrets(secrets_in(config))
    return config


class SettingsFile:
    """The file that a show runs from. With no `path`, one that is made later is found too."""

    def __init__(self, named: Path | None) -> None:
        self.path = find_config(named)
        self.holds = Config()  # when it was last read without a fault, and with no flag in it

    def load(self) -> Config:
        """Reads the file again, and remembers what it holds. Raises `UsageError`."""
        self.holds = config = load_config(find_config(self.path))
        return config


def dump_config(config: Config) -> str:
    """Returns every setting as YAML, with the secrets hidden."""
    return yaml.safe_dump(in_full(with_secrets_hidden(config)), sort_keys=False, allow_unicode=True)

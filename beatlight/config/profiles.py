"""Reads the profile that a DMX lamp names. This is imported only if one does."""

from pathlib import Path
from typing import Any

from msgspec import structs

from beatlight.config import text
from beatlight.errors import printable
from beatlight.outputs.dmx.profiles.personality import (
    find_mode,
    list_modes,
    personality_of,
    playable_modes,
    refuse_dangerous_kind,
)
from beatlight.outputs.dmx.profiles.qxf import (
    MOST_PROFILE_BYTES,
    Profile,
    ProfileError,
    parse_profile,
)
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.settings import SettingError


def read_profile(path: Path) -> Profile:
    """Reads a QLC+ profile.

    Raises `ProfileError` if it is broken, or is for a laser or the like.
    """
    try:
        profile = parse_profile(text.read_named_file(path, MOST_PROFILE_BYTES, "profile"))
        refuse_dangerous_kind(profile)
    except (ProfileError, text.UnreadableError) as error:
        raise ProfileError(f"{printable(path)} {error}") from None
    return profile


def with_personality(settings: DmxSettings, folder: Path) -> DmxSettings:
    """Returns the settings with what the profile says of their mode. Raises `SettingError`."""
    try:
        profile = read_profile(text.named_path(folder, settings.profile or ""))
    except ProfileError as error:
        raise SettingError("profile", str(error)) from None
    try:
        mode = find_mode(profile, settings.mode)
    except ProfileError as error:
        raise SettingError("mode", str(error)) from None
    try:
        personality = personality_of(profile, mode)
    except ProfileError as error:
        others = list_modes(list(playable_modes(profile)))
        advice = f"set the lamp to {others}" if others else "list its channels under fixtures"
        raise SettingError("mode", f'"{mode.name}" {error}; {advice}') from None
    keys: dict[str, Any] = {"personality": personality}
    return type(settings)(**structs.asdict(settings) | keys)

"""`release`: for `idle` only. Sends nothing, so that a controller shows its own effect."""

from beatlight.effects.off import Off, OffSettings


class ReleaseSettings(OffSettings, frozen=True, kw_only=True, tag="release"):
    """Nothing is sent, so a WLED controller or a smart lamp goes back to its own light."""


class Release(Off):
    """Draws black, for a wired strip, which has no effect of its own to go back to."""

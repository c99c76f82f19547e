"""The `tempo` section of the settings."""

import math
from typing import Annotated, Literal, Self

from msgspec import Meta, structs

from beatlight.settings import Mark, SettingError, Settings

SLOWEST_BPM, FASTEST_BPM = 40, 240
USUAL_RANGE_BPM = (105, 150)
FEWEST_RESONATORS, MOST_RESONATORS = 3, 400
# Any further apart, and a tempo between two resonators rings neither.
WIDEST_SPACING_BPM = 10

OnsetName = Literal["accent", "spectral-flux", "band-flux", "energy"]


class TempoSettings(Settings, frozen=True, kw_only=True):
    min_bpm: Annotated[
        float,
        Meta(ge=SLOWEST_BPM, le=FASTEST_BPM, description="The slow end of the home range"),
        Mark.LIVE,
    ] = USUAL_RANGE_BPM[0]
    max_bpm: Annotated[
        float,
        Meta(ge=SLOWEST_BPM, le=FASTEST_BPM, description="The fast end of the home range"),
        Mark.LIVE,
    ] = USUAL_RANGE_BPM[1]
    resonators: Annotated[
        int, Meta(ge=FEWEST_RESONATORS, le=MOST_RESONATORS, description="How many cover the range")
    ] = 40
    decay_s: Annotated[
        float, Meta(ge=0.5, le=20, description="Damping: how long a resonator rings")
    ] = 1.5
    onset: Annotated[OnsetName, Meta(description="What drives the resonators")] = "accent"
    meter: Annotated[Literal[3, 4, "auto"], Meta(description="Beats in a bar")] = "auto"
    outside: Annotated[
        Literal["auto", "follow", "idle"],
        Meta(description="For music outside the range; auto follows it only from the usual one"),
    ] = "auto"

    def __post_init__(self) -> None:
        if not self.min_bpm < self.max_bpm:
            raise SettingError("min_bpm", f"must be below max_bpm, which is {self.max_bpm:g}")
        fewest = math.ceil((self.max_bpm - self.min_bpm) / WIDEST_SPACING_BPM) + 1
        if self.resonators < fewest:
            raise SettingError("resonators", f"too few for this range; use at least {fewest}")

    @property
    def follows_outside(self) -> bool:
        """A range that somebody chose is a limit, unless they say otherwise."""
        if self.outside == "auto":
            return (self.min_bpm, self.max_bpm) == USUAL_RANGE_BPM
        return self.outside == "follow"

    def limited_to(self, min_bpm: float, max_bpm: float) -> Self:
        return structs.replace(self.with_range(min_bpm, max_bpm), outside="idle")

    def with_range(self, min_bpm: float, max_bpm: float) -> Self:
        """Another tempo range, with the resonators as far apart as before."""
        spacing_bpm = (self.max_bpm - self.min_bpm) / (self.resonators - 1)
        width_bpm = max_bpm - min_bpm
        count = max(round(width_bpm / spacing_bpm), math.ceil(width_bpm / WIDEST_SPACING_BPM)) + 1
        count = min(max(count, FEWEST_RESONATORS), MOST_RESONATORS)
        return structs.replace(self, min_bpm=min_bpm, max_bpm=max_bpm, resonators=count)

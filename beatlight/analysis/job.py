"""Runs methods on one file."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from msgspec import structs

from beatlight.analysis.estimate import Estimate, Method
from beatlight.analysis.excerpt import Advance, Excerpt, Trim
from beatlight.analysis.methods import LIVE, METHODS, NEED_SCIPY
from beatlight.analysis.methods.bpm_tools import (
    BPM_TOOLS,
    BpmTools,
    BpmToolsSettings,
    require_bpm_tools,
)
from beatlight.analysis.methods.resonator import Resonator
from beatlight.audio.file import mono_blocks
from beatlight.config import Config
from beatlight.installing import require
from beatlight.settings import Settings
from beatlight.tracking import TempoSettings

# Every method finds a clear beat in this much sound, so with less, length is what it lacked.
ENOUGH_S = 5


def method_settings(name: str, config: Config, bpm: tuple[float, float] | None) -> Settings:
    """Checks that a method can run here, and returns its settings. `bpm` overrides its range."""
    if name == LIVE:
        return config.tempo.limited_to(*bpm) if bpm else config.tempo
    if name == BPM_TOOLS:
        require_bpm_tools()
        return BpmToolsSettings(bpm_range=bpm)
    if name in NEED_SCIPY:
        require("SciPy", f"the {name} method")
    settings: Settings = getattr(config.analysis, name.replace("-", "_"))
    return structs.replace(settings, min_bpm=bpm[0], max_bpm=bpm[1]) if bpm else settings


class Result(NamedTuple):
    """Holds what each method found in one file."""

    seconds: float  # that were heard
    estimates: dict[str, Estimate]  # by method, with times from the start of the file
    fault: str | None = None  # why it was not heard whole

    def is_too_short(self, method: str) -> bool:
        """Tells whether the method found no beat in too little sound to judge by."""
        return self.estimates[method].bpm is None and self.seconds < ENOUGH_S


@dataclass(frozen=True)
class Job:
    """A job is one file and the methods to run on it. It can be sent to another process."""

    path: Path
    methods: Mapping[str, Settings]
    trim: Trim = field(default_factory=Trim)
    events: bool = False
    plot: Path | None = None  # for a picture of the first method

    def run(self, advance: Advance = lambda share: None) -> Result:
        """Reads the file once for all the methods, and draws the plot if one is wanted."""
        with ExitStack() as stack:
            excerpt = stack.enter_context(closing(Excerpt(self.path, self.trim, advance)))
            methods = {name: self._start(name, excerpt.sample_rate, stack) for name in self.methods}
            for block in mono_blocks(excerpt, excerpt.block_frames):
                for method in methods.values():
                    method.process(block)
            estimates = {
                name: _later(method.finish(), self.trim.start_s) for name, method in methods.items()
            }
        seconds = excerpt.frames / excerpt.sample_rate
        if self.plot:
            from beatlight.analysis.plots.figures import draw_panels

            name, method = next(iter(methods.items()))
            bpm = estimates[name].bpm
            found = f"{bpm:.2f} BPM" if bpm else "no beat"
            title = f"{self.path.name}: {found} by {name}"
            draw_panels(self.plot, title, method.panels(), self.trim.start_s, seconds)
        return Result(seconds, estimates, excerpt.fault)

    def _start(self, name: str, sample_rate: int, stack: ExitStack) -> Method:
        settings = self.methods[name]
        if isinstance(settings, BpmToolsSettings):
            return stack.enter_context(closing(BpmTools(sample_rate, settings)))
        if isinstance(settings, TempoSettings):
            return Resonator(sample_rate, settings, self.events)
        return METHODS[name](sample_rate, settings)


def _later(estimate: Estimate, by_s: float) -> Estimate:
    """Returns the estimate with all its times moved later by `by_s`."""
    beats, tempi = estimate.beats, estimate.tempo_over_time
    return replace(
        estimate,
        beats=beats and tuple((time_s + by_s, position) for time_s, position in beats),
        tempo_over_time=tempi and tuple((time_s + by_s, bpm) for time_s, bpm in tempi),
        events=tuple((time_s + by_s, rest) for time_s, rest in estimate.events),
    )

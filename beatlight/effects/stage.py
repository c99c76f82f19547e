"""Every segment's scene, placed on the strip."""

from collections.abc import Sequence

import numpy as np

from beatlight.effects import AnyEffectSettings
from beatlight.effects.base import EffectSettings
from beatlight.effects.colours import Colours
from beatlight.effects.scene import Scene
from beatlight.strip import StripSettings
from beatlight.strip.layout import Segment, lay_out
from beatlight.tracking import BeatState


class SegmentSettings(Segment, frozen=True, kw_only=True):
    effect: AnyEffectSettings | None = None  # null: the show's own


class Stage:
    def __init__(self) -> None:
        self._scenes: dict[int, Scene] = {}  # by the first segment that shows each

    def configure(
        self,
        effect: EffectSettings,
        idle: EffectSettings,
        strip: StripSettings,
        segments: Sequence[SegmentSettings],
    ) -> None:
        """Scenes that are still wanted carry on from where they are."""
        running, self._scenes = self._scenes, {}
        segments = segments or [SegmentSettings()]
        # Scenes are drawn end to end, each once, and every LED picks its colour from that row.
        picks = np.full(strip.leds, -1)
        starts: dict[tuple[EffectSettings | None, int], int] = {}
        drawn = 0
        for index, run in enumerate(lay_out(segments, strip)):
            own, places = segments[index].effect, run.places()
            leds = int(places.max()) + 1
            if (own, leds) not in starts:
                starts[own, leds], drawn = drawn, drawn + leds
                scene = running.get(index) or Scene(own or effect, idle, leds)
                scene.configure(own or effect, idle, leds)
                self._scenes[index] = scene
            picks[run.start : run.start + run.leds] = starts[own, leds] + places
        is_plain = len(self._scenes) == 1 and np.array_equal(picks, np.arange(strip.leds))
        self._picks = None if is_plain else picks
        self._unused = np.zeros((1, 3), np.float32)

    def render(self, state: BeatState) -> Colours:
        drawn = [scene.render(state) for scene in self._scenes.values()]
        if self._picks is None:
            return drawn[0]
        return np.concatenate([*drawn, self._unused]).take(self._picks, axis=0)

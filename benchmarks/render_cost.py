"""Times a frame, from the tracker's state to the guarded bytes: python -m benchmarks.render_cost"""

import json
import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command line sets it

import numpy as np

from beatlight.audio.demo import Demo
from beatlight.config import Config, parse_config
from beatlight.effects.arranging import EFFECTS
from beatlight.preview.frames import play
from beatlight.show.renderer import Renderer
from beatlight.tracking import BeatState

# Each has its count of LEDs, and its segments unless the case has its own.
SHAPES: dict[str, tuple[int, list[dict[str, int]]]] = {
    "300 LEDs": (300, []),
    "64 by 64 matrix": (4096, [{"width": 64, "height": 64, "serpentine": True}]),
    "30,000 LEDs": (30_000, []),
}
FIRST_FRAME, FRAMES = 20 * 60, 10 * 60  # from the demo's break through its drop


def demo_states() -> list[BeatState]:
    """Returns the tracker's state for each frame from the demo's break through its drop."""
    every = play(Demo(), Config())
    return [next(every).state for _ in range(FIRST_FRAME + FRAMES)][FIRST_FRAME:]


def cases(leds: int) -> dict[str, dict[str, object]]:
    """Returns the settings of each row of the table, for a chain of this length."""
    fading = {"name": "playlist", "effects": ["torch", "ripple"], "bars": 1, "fade_beats": 3}
    zigzag = [{"leds": leds // 30, "reverse": index % 2 == 1} for index in range(30)]
    varied = [{"leds": leds // 3, "effect": name} for name in ("torch", "ripple", "spectrum")]
    return {
        **{kind().name: {"effect": kind().name} for kind in EFFECTS if kind().name != "playlist"},
        "playlist, mostly fading": {"effect": fading},
        "wave on 30 segments": {"segments": zigzag},
        "3 segments, 3 effects": {"segments": varied},
    }


def frame_times_ms(case: str, shape: str, states: list[BeatState]) -> list[float]:
    """Returns the processor time of each frame, with the current limit at work."""
    leds, segments = SHAPES[shape]
    settings = {"segments": segments, **cases(leds)[case]}
    strip = {"leds": leds, "max_current_ma": 4 * leds}
    renderer = Renderer(parse_config(json.dumps({**settings, "strip": strip})))
    times_ms = []
    for state in states:
        started = time.thread_time()
        renderer.render(state, state.time, state.time)
        times_ms.append(1000 * (time.thread_time() - started))
    return times_ms


def main() -> None:
    states = demo_states()
    print("| ms a frame: mean (p99) |", *(f"{shape} |" for shape in SHAPES))
    print("|---" * (len(SHAPES) + 1) + "|")
    for name in cases(300):
        runs = [frame_times_ms(name, shape, states) for shape in SHAPES]
        print(f"| {name} |", *(f"{np.mean(ms):.2f} ({np.percentile(ms, 99):.2f}) |" for ms in runs))


if __name__ == "__main__":
    main()

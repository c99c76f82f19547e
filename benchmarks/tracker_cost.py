"""Times `BeatTracker.process` beside aubio's `tempo` on the same audio. Needs the `bench` extra."""

import statistics
import time
from collections.abc import Callable
from typing import get_args

import aubio
import numpy as np
from numpy.typing import NDArray

from beatlight.audio.demo import SAMPLE_RATE, Demo
from beatlight.tracking import BeatTracker, TempoSettings
from beatlight.tracking.settings import OnsetName

SECONDS = 60
ROUNDS = 9
BLOCK = SAMPLE_RATE // 40
AUBIO_WINDOW, AUBIO_HOP = 1024, 512

Audio = NDArray[np.float32]


def cpu_us_per_block(process: Callable[[Audio], object], audio: Audio, size: int) -> float:
    """Returns the CPU time of all threads for each 25 ms of audio."""
    blocks = list(audio[: len(audio) // size * size].reshape(-1, size))
    began = time.process_time()
    for block in blocks:
        process(block)
    return (time.process_time() - began) * 1e6 * BLOCK / len(audio)


def p99_us(audio: Audio) -> float:
    tracker, times_ns = BeatTracker(SAMPLE_RATE), []
    for block in audio.reshape(-1, BLOCK):
        began = time.perf_counter_ns()
        tracker.process(block)
        times_ns.append(time.perf_counter_ns() - began)
    return float(np.percentile(times_ns, 99)) / 1000


def main() -> None:
    audio = Demo().read(SECONDS * SAMPLE_RATE)[:, 0].copy()
    cases: dict[str, TempoSettings] = {
        name: TempoSettings(onset=name) for name in get_args(OnsetName)
    }
    cases["accent, 60-200 BPM"] = TempoSettings().with_range(60, 200)
    costs: dict[str, list[float]] = {name: [] for name in ["aubio", *cases]}
    process_began, thread_began = time.process_time(), time.thread_time()
    for _ in range(ROUNDS):  # taking turns, so that the machine's moods fall on all alike
        peer = aubio.tempo("default", AUBIO_WINDOW, AUBIO_HOP, SAMPLE_RATE)
        costs["aubio"].append(cpu_us_per_block(peer, audio, AUBIO_HOP))
        for name, settings in cases.items():
            costs[name].append(
                cpu_us_per_block(BeatTracker(SAMPLE_RATE, settings).process, audio, BLOCK)
            )
    share = (time.thread_time() - thread_began) / (time.process_time() - process_began)
    for name, values in costs.items():
        ratio = statistics.median(values) / statistics.median(costs["aubio"])
        print(f"{name:20} {statistics.median(values):6.1f} us a chunk   {ratio:.2f} x aubio")
    print(f"p99 of one chunk     {p99_us(audio):6.1f} us")
    print(f"CPU on other threads {100 * max(1 - share, 0):6.1f} %")


if __name__ == "__main__":
    main()

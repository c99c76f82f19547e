"""Scores the `drop` events against the drops that hindsight finds in the clean sound.

    python -m benchmarks.drops FOLDER

Each audio file needs a `.beats` file beside it.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from beatlight import BeatTracker
from beatlight.tracking.events import EventTeller
from benchmarks.accuracy.conditions import CONDITIONS, Surroundings
from training.clips import RATE, Audio, labelled_files, read_clip
from training.drops.labels import DROP, EITHER, GRACE_S, NO_DROP, bass_db, labels

HEARD_AS = ("line", "stage")


def _drop_times_s(audio: Audio) -> list[float]:
    tracker, teller, times_s = BeatTracker(RATE), EventTeller(), []
    for start in range(0, len(audio), RATE // 10):
        beats = tracker.process(audio[start : start + RATE // 10])
        events = teller.tell(tracker.state, beats)
        times_s += [event["time"] for event in events if event.get("kind") == "drop"]
    return times_s


def _counts(file: Path) -> list[tuple[int, int, int, int]]:
    """Returns, for each condition, the drops caught, all drops, the false events and all events."""
    clip, counts = read_clip(file), []
    by_beat = np.pad(labels(bass_db(clip)), 1, constant_values=EITHER)
    for name in HEARD_AS:
        trial = CONDITIONS[name](np.random.default_rng(0), clip, Surroundings([], [], clip.audio))
        said_s = np.array(_drop_times_s(trial.audio))
        during, just_after = np.searchsorted(clip.beats_s, [said_s, said_s - GRACE_S])
        caught = int(sum(by_beat[np.union1d(during, just_after)] == DROP))
        false = int(sum((by_beat[during] == NO_DROP) & (by_beat[just_after] == NO_DROP)))
        counts.append((caught, int(sum(by_beat == DROP)), false, len(said_s)))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.drops", description=__doc__)
    parser.add_argument("folder", type=Path)
    if not (files := labelled_files(folder := parser.parse_args().folder)):
        parser.error(f"{folder} holds no audio with a .beats file beside it")
    try:
        with ProcessPoolExecutor() as workers:
            totals = np.sum(list(workers.map(_counts, files)), axis=0)
    except ValueError as error:
        parser.error(str(error))
    for name, (caught, drops, false, said) in zip(HEARD_AS, totals, strict=True):
        print(f"{name}: {caught} of {drops} drops caught; {false} of {said} events false")


if __name__ == "__main__":
    main()

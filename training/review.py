"""Corrects the labels with hindsight, part of the way through training.

The network hears each recording to its end, in several renderings. Summed like that, its answers
are surer than any that it gives live, so they can add bars and expose labels that are wrong.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from scipy.special import softmax

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.onsets.network import DELAY_CHUNKS, PHASE, POSITIONS, STEP_CHUNKS
from training.batches import LANES, LaneFeatures
from training.clips import read_labels
from training.examples import Example
from training.model import Model

RENDERINGS = 3
SETTLING_CHUNKS = 120
# A recording is dropped if its agreement is this far under 0.
OPPOSED = 0.2
# Bars are added where one reading of them has at least this chance on the average beat.
# In held-out clips that have bars, 96% of such readings matched the labels.
SURE_BAR = 0.4
READINGS = [(meter, offset) for meter in (4, 3) for offset in range(meter)]

Floats = NDArray[np.float32]


class Opinion(NamedTuple):
    """What the network makes of one recording's labels."""

    agreement: float  # with their phase: 1 is on the beat, and -1 half a beat off
    bar_chances: Floats  # for each of `READINGS`

    @property
    def sure_reading(self) -> tuple[int, int] | None:
        best = int(self.bar_chances.argmax())
        return READINGS[best] if self.bar_chances[best] >= SURE_BAR else None


def _answers(model: Model, examples: list[Example]) -> list[Floats]:
    """Runs the network over a batch of whole examples."""
    steps = [len(each.bands) // STEP_CHUNKS for each in examples]
    bands = np.zeros((STEP_CHUNKS * max(steps), LANES, BAND_COUNT), np.float32)
    for lane, (example, count) in enumerate(zip(examples, steps, strict=True)):
        bands[: STEP_CHUNKS * count, lane] = example.bands[: STEP_CHUNKS * count]
    with torch.no_grad():
        inputs = torch.from_numpy(LaneFeatures().process(bands))
        outputs = model(inputs, [None] * len(model.lstms))[0].numpy()
    return [outputs[:count, lane] for lane, count in enumerate(steps)]


def _beat_numbers(example: Example, beats_s: NDArray[np.float64]) -> NDArray[np.intp]:
    """Returns the number in its recording of each beat of an example."""
    first = int(np.searchsorted(beats_s, example.times_s[0], "right"))
    return np.arange(first, first + len(example.beats))


def _opinion(example: Example, answers: Floats, beats_s: NDArray[np.float64]) -> Opinion:
    chunks = STEP_CHUNKS * np.arange(1, len(answers) + 1) - DELAY_CHUNKS
    heard = (chunks > max(example.beats[0], SETTLING_CHUNKS)) & (chunks < example.beats[-1])
    counts = np.interp(chunks[heard], example.beats, _beat_numbers(example, beats_s))
    pointers = answers[heard, PHASE] @ [1, 1j]
    agreement = np.mean(pointers * np.exp(-2j * np.pi * counts)).real
    places, rows = softmax(answers[heard, POSITIONS], axis=1), np.arange(len(counts))
    chances = [places[rows, (counts.astype(int) + it) % meter].mean() for meter, it in READINGS]
    return Opinion(float(agreement), np.array(chances))


def opinions(model: Model, recordings: list[Example]) -> dict[Path, Opinion]:
    """Returns the mean opinion of each short recording's renderings."""
    by_file: dict[Path, list[Example]] = defaultdict(list)
    for example in recordings:
        if example.file and example.is_excerpt:
            by_file[example.file].append(example)
    chosen = [(file, each) for file, examples in by_file.items() for each in examples[:RENDERINGS]]
    chosen.sort(key=lambda pair: len(pair[1].bands))
    found: dict[Path, list[Opinion]] = defaultdict(list)
    model.eval()
    for first in range(0, len(chosen), LANES):
        files, examples = zip(*chosen[first : first + LANES], strict=True)
        for file, example, answers in zip(
            files, examples, _answers(model, [*examples]), strict=True
        ):
            found[file].append(_opinion(example, answers, read_labels(file)[0]))
    model.train()
    return {
        file: Opinion(*(np.mean(column, axis=0) for column in zip(*each, strict=True)))
        for file, each in found.items()
    }


def corrected(recordings: list[Example], judged: dict[Path, Opinion]) -> list[Example]:
    """Drops the recordings whose labels are half a beat off, and adds bars where they lack."""
    kept = []
    for example in recordings:
        opinion = judged.get(example.file) if example.file else None
        if opinion and opinion.agreement < -OPPOSED:
            continue
        if opinion and opinion.sure_reading and example.file and example.positions is None:
            meter, offset = opinion.sure_reading
            numbers = _beat_numbers(example, read_labels(example.file)[0])
            example = replace(example, positions=(numbers + offset) % meter + 1)
        kept.append(example)
    return kept

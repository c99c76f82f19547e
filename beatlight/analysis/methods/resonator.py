"""`resonator`: the live tracker, hearing the file as `run` would."""

import json
from dataclasses import replace

import numpy as np

from beatlight.analysis.estimate import Candidate, Estimate, Reading, Values
from beatlight.analysis.methods.shared.periodicity import MOST_CANDIDATES, SAME_TEMPO
from beatlight.analysis.methods.shared.vote import vote
from beatlight.analysis.plots.panels import Columns, Panel, Trace
from beatlight.tracking import Beat, BeatState, BeatTracker, TempoSettings
from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.events import EventTeller

# The state is noted four times a second: asking for it costs as much as a chunk does.
NOTE_CHUNKS = 10
# A lock that is lost again within a bar was a mistake.
FEWEST_BEATS = 4
# With fewer notes of it, an outside tempo is a fill or an intro.
LEAST_SHARE_OUTSIDE = 0.25


class Resonator:
    """Runs the live tracker over a file, and lets the beats that it finds vote on the tempo."""

    def __init__(self, sample_rate: int, settings: TempoSettings, events: bool = False) -> None:
        self._sample_rate, self._settings = sample_rate, settings
        self._tracker = BeatTracker(sample_rate, settings)
        self._teller = EventTeller() if events else None
        self._step_chunks = 1 if events else NOTE_CHUNKS
        self._frames = self._chunks = 0
        self._beats: list[Beat] = []
        self._events: list[tuple[float, str]] = []
        self._notes: list[tuple[float, float, float]] = []  # time, tempo and confidence
        self._outside: list[Reading] = []
        self._meters: list[int] = []  # one for each note while locked
        self._amplitudes = np.zeros(len(self._tracker.state.bank.bpm))
        self._columns = Columns()

    def process(self, samples: Values) -> None:
        while len(samples):
            end = (self._chunks + self._step_chunks) * self._sample_rate // CHUNKS_PER_S
            part, samples = samples[: end - self._frames], samples[end - self._frames :]
            self._frames += len(part)
            beats = self._tracker.process(part)
            self._beats += beats
            if self._teller:
                events = self._teller.tell(self._tracker.state, beats)
                self._events += [(event["time"], json.dumps(event)) for event in events]
            if self._frames == end:
                self._chunks += self._step_chunks
                if self._chunks % NOTE_CHUNKS == 0:
                    self._note(self._tracker.state)

    def finish(self) -> Estimate:
        end_s = self._frames / self._sample_rate
        # A beat is announced before it falls, which may be after the audio has ended.
        self._beats = beats = [beat for beat in self._beats if beat.time <= end_s]
        often_outside = len(self._outside) >= LEAST_SHARE_OUTSIDE * len(self._notes)
        outside_bpm = vote(self._outside, 1).bpm if often_outside else None
        # On its way to a tempo outside the range, the tracker may hold a wrong one at its edge.
        misled = outside_bpm and len(self._meters) < len(self._notes) / 2
        return replace(
            Estimate() if misled else self._tempo(end_s),
            beats=tuple((beat.time, beat.position) for beat in beats),
            events=tuple(event for event in self._events if event[0] <= end_s),
            outside_bpm=outside_bpm,
        )

    def panels(self) -> list[Panel]:
        times_s, tempi, confidences = np.array(self._notes).reshape(-1, 3).T
        bank_bpm = self._tracker.state.bank.bpm
        heatmap = self._columns.heatmap("amplitude", bank_bpm)
        bpm_range = bank_bpm[0], bank_bpm[-1]
        tempo = Trace("tempo, while locked", times_s, tempi)
        beats_s, places = (
            np.array([(beat.time, beat.position) for beat in self._beats]).reshape(-1, 2).T
        )
        beats = Trace("", beats_s, places, "dots")
        return [
            Panel("Resonator bank", "BPM", [tempo], heatmap=heatmap, y_range=bpm_range),
            Panel("Confidence", "0 to 1", [Trace("", times_s, confidences)], y_range=(0, 1.05)),
            Panel("Beats", "place in the bar", [beats], y_range=(0.5, 4.5)),
        ]

    def _note(self, state: BeatState) -> None:
        """Keeps what the estimate and the plot need of this state."""
        self._notes.append((state.time, state.bpm if state.locked else np.nan, state.confidence))
        self._columns.add(state.time, state.bank.amplitudes)
        if state.locked:
            self._amplitudes += state.bank.amplitudes
            self._meters.append(state.meter)
        if state.outside_bpm:
            self._outside.append(Reading(state.time, state.outside_bpm, 1))

    def _tempo(self, end_s: float) -> Estimate:
        """Returns the tempo, the rival tempi and the meter, from the beats and the bank."""
        if len(self._beats) < FEWEST_BEATS:
            return Estimate()
        readings = [Reading(beat.time, beat.bpm, beat.confidence) for beat in self._beats]
        locked_s = sum(60 / beat.bpm for beat in self._beats)
        estimate = vote(readings, len(readings) * max(end_s / locked_s, 1))
        bpm = estimate.bpm
        if not bpm:
            return estimate
        bank = self._tracker.state.bank._replace(amplitudes=self._amplitudes)
        peaks = bank.candidates(2 * MOST_CANDIDATES)
        rivals = [
            Candidate(rival_bpm, amplitude / peaks[0][1])
            for rival_bpm, amplitude in peaks
            if abs(rival_bpm / bpm - 1) > SAME_TEMPO
        ]
        heard_meter = self._settings.meter == "auto" and self._meters
        return replace(
            estimate,
            candidates=(*estimate.candidates, *rivals)[:MOST_CANDIDATES],
            meter=int(np.bincount(self._meters).argmax()) if heard_meter else None,
        )

"""Turns the tracker's beats and states into the events that `--events` lists."""

import math
from typing import Any

from beatlight.tracking.state import Beat, BeatState, Section

Event = dict[str, Any]


def _event(name: str, time: float, **fields: object) -> Event:
    return {"event": name, "time": round(time, 4), **fields}


def _tempo(source: Beat | BeatState) -> Event:
    return {"bpm": round(source.bpm, 2), "confidence": round(source.confidence, 3)}


class EventTeller:
    """Compares each state with the one before, and tells what has changed."""

    def __init__(self) -> None:
        self._locked = False
        self._section: Section | None = None  # None while there is no music
        self._drops = 0
        self._next_report_s = 1

    def tell(self, state: BeatState, beats: list[Beat]) -> list[Event]:
        """Returns the events since the last call, in order of time."""
        events = []
        if state.locked and not self._locked:
            time = min([state.time] + [beat.time for beat in beats])
            events.append(_event("bpm_stable", time, **_tempo(state)))
        events += [
            _event("beat", beat.time, **_tempo(beat), position=beat.position) for beat in beats
        ]
        if self._locked and not state.locked:
            events.append(_event("lost", state.time))
        self._locked = state.locked
        section = state.section if state.has_music else None
        if section and (section != self._section or state.drops > self._drops):
            events.append(_event("section", state.time, kind=section))
        self._section, self._drops = section, state.drops
        if state.time >= self._next_report_s:
            self._next_report_s = math.floor(state.time) + 1
            candidates = [
                {"bpm": round(bpm, 2), "strength": round(strength, 3)}
                for bpm, strength in state.bank.candidates()
            ]
            tempo = _tempo(state) if state.locked else {"bpm": None, "confidence": 0.0}
            events.append(_event("bpm", state.time, **tempo, candidates=candidates))
        return sorted(events, key=lambda event: event["time"])

"""The state that effects see: predicted for the moment the light will show."""

from msgspec.structs import replace

from beatlight.tracking import BeatState

# A step back of less than this is the clock or the latency being corrected, and is waited out.
LONGEST_WAIT_BEATS = 4


class Playhead:
    def __init__(self) -> None:
        self._shown = BeatState(bpm=120)

    def advance(self, state: BeatState, audio_s: float, show_s: float) -> BeatState:
        """Predicts second `audio_s`. The result's `time` is `show_s`, which never jumps."""
        shown = self._shown
        if state.locked:
            timing = state.at(audio_s)
            if shown.locked and 0 < shown.beats - timing.beats < LONGEST_WAIT_BEATS:
                timing = shown
        else:
            timing = shown.at(show_s)  # effects keep moving while they fade out
        self._shown = replace(
            state,
            time=show_s,
            bpm=timing.bpm,
            beats=timing.beats,
            counts=timing.counts,
            catch_up=0.0,
        )
        return self._shown

"""Decides which frames to draw, and when to wake for them. Pure: every time is passed in."""

from collections.abc import Collection, Sequence

# Waking up, with cold caches, costs more than drawing does, so this much is drawn at once.
BATCH_S = 0.31
# While nobody can steer the show and the beat is this sure, nothing needs an earlier answer.
STEADY_BATCH_S, STEADY_CONFIDENCE = 0.61, 0.8
# While someone is at the controls or reads the events. With the lead, this is how long a change
# can take to show.
ATTENTIVE_BATCH_S = 0.07
# A meter shows the sound itself, which cannot be drawn ahead.
METER_BATCH_S = 0.035
# The loop wakes this long before its first frame is due, and earlier on a slow board.
LEAST_LEAD_S, MOST_LEAD_S = 0.014, 0.15
LEAD_PER_WORK = 1.5
# After one slow turn the lead takes a second or two to come down again.
LEAD_DECAY = 0.95
# Frames of two rates that are this close are drawn as one.
SAME_MOMENT_S = 1e-5


class Pacer:
    """Keeps frames evenly spaced, and wakes the loop just early enough to draw them."""

    def __init__(self, now: float) -> None:
        self._due = self._woke = now
        self._lead_s = LEAST_LEAD_S

    def moments(self, now: float, fps: float, batch_s: float) -> list[float]:
        """Returns when the next frames are to show.

        Those before `now` were missed, and are skipped.
        """
        first, count = max(self._due, now), max(int(batch_s * fps), 1)
        self._due, self._woke = first + count / fps, now
        return [first + number / fps for number in range(count)]

    def rest_s(self, now: float) -> float:
        """Returns how long to sleep, once those frames are drawn."""
        needed_s = max(LEAD_PER_WORK * (now - self._woke), LEAD_DECAY * self._lead_s)
        self._lead_s = min(max(needed_s, LEAST_LEAD_S), MOST_LEAD_S)
        return max(self._due - self._lead_s - now, 0)


class Rates:
    """Gives each light frames at even steps of its own rate, among those of the fastest."""

    def __init__(self) -> None:
        self._due: dict[float, float] = {}  # by rate

    def merged(
        self, moments: Sequence[float], rates: Collection[float]
    ) -> list[tuple[float, set[float]]]:
        """Takes the fastest rate's moments. Returns every rate's in order, with who is due then."""
        fastest = max(rates)
        merged = [(moment, {fastest}) for moment in moments]
        self._due = {rate: self._due.get(rate, moments[0]) for rate in rates if rate != fastest}
        for rate, due in self._due.items():
            due = max(due, moments[0])
            while due < moments[-1] + 1 / fastest - SAME_MOMENT_S:
                shared = next((it for it in merged if abs(it[0] - due) < SAME_MOMENT_S), None)
                if shared:
                    shared[1].add(rate)
                    due = shared[0]
                else:
                    merged.append((due, {rate}))
                due += 1 / rate
            self._due[rate] = due
        return sorted(merged, key=lambda each: each[0]) if self._due else merged

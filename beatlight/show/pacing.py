"""Decides which frames to draw, and when to wake for them. Pure: every time is passed in."""

# Waking up, with cold caches, costs more than drawing does, so this much is drawn at once.
BATCH_S = 0.31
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


class Pacer:
    def __init__(self, now: float) -> None:
        self._due = self._woke = now
        self._lead_s = LEAST_LEAD_S

    def moments(self, now: float, fps: float, batch_s: float) -> list[float]:
        """When the next frames are to be sent. Those that were missed are skipped."""
        first, count = max(self._due, now), max(int(batch_s * fps), 1)
        self._due, self._woke = first + count / fps, now
        return [first + number / fps for number in range(count)]

    def rest_s(self, now: float) -> float:
        """How long to sleep, once those frames are drawn."""
        needed_s = max(LEAD_PER_WORK * (now - self._woke), LEAD_DECAY * self._lead_s)
        self._lead_s = min(max(needed_s, LEAST_LEAD_S), MOST_LEAD_S)
        return max(self._due - self._lead_s - now, 0)

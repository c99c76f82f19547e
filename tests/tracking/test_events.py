import numpy as np
import pytest

from beatlight import BeatTracker
from beatlight.tracking.events import EventTeller
from tests.support import music


def test_a_song_and_its_end_are_told_in_order():
    tracker, teller = BeatTracker(music.RATE), EventTeller()
    audio = np.append(music.groove(120, 10), np.zeros(6 * music.RATE))
    events = []
    for block in np.array_split(audio, 700):
        beats = tracker.process(block)
        events += teller.tell(tracker.state, beats)
    story = [event["event"] for event in events if event["event"] not in ("bpm", "section")]
    assert next(event for event in events if event["event"] == "section")["kind"] == "groove"
    assert story == ["bpm_stable", *["beat"] * (len(story) - 2), "lost"]
    reports = [event for event in events if event["event"] == "bpm"]
    assert [round(report["time"]) for report in reports] == list(range(1, 17))
    assert reports[8]["candidates"][0]["bpm"] == pytest.approx(120, abs=1.2)
    assert reports[-1]["bpm"] is None
    beat = next(event for event in events if event["event"] == "beat")
    assert beat.keys() == {"event", "time", "bpm", "position", "confidence"}

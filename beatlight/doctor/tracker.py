"""Runs the demo through the tracker, because some builds of NumPy multiply matrices wrongly."""

from itertools import islice

from beatlight.audio.demo import Demo, demo_beats
from beatlight.doctor.finding import Finding
from beatlight.installing import pip_command
from beatlight.tracking import BeatTracker

DEMO_S = 6
TOLERANCE_BPM = 2


def check_tracker() -> Finding:
    """Checks that the tracker finds the tempo of the demo."""
    demo, (first, second) = Demo(), islice(demo_beats(), 2)
    true_bpm = 60 / (second.time_s - first.time_s)
    tracker = BeatTracker(demo.sample_rate)
    tracker.process(demo.read(DEMO_S * demo.sample_rate)[:, 0])
    state = tracker.state
    if state.locked and abs(state.bpm - true_bpm) < TOLERANCE_BPM:
        return Finding("ok", "tracker", f"it finds the demo's {true_bpm:.0f} BPM")
    text = "it misses the demo's beat, so NumPy's arithmetic may be wrong on this processor"
    return Finding("FAIL", "tracker", text, f"run: {pip_command('--upgrade', 'numpy')}")

"""From samples to beats. Pure: no clock, thread or device; time is a count of samples."""

from beatlight.tracking.settings import TempoSettings
from beatlight.tracking.state import Beat, BeatState
from beatlight.tracking.tracker import BeatTracker

__all__ = ["Beat", "BeatState", "BeatTracker", "TempoSettings"]

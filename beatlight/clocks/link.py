"""`link`: sets the tempo and the bar of an Ableton Link session.

Link has no leader: a session keeps to the last tempo that any peer set. This one sets it once a
beat, a little above or below the music's, so that the other peers drift into step without a jump.
"""

import logging
from typing import Any, NamedTuple

from beatlight import timebase
from beatlight.clocks.base import Clock, DueBeat, Forecast, Status
from beatlight.errors import BeatlightError
from beatlight.installing import pip_command
from beatlight.wires.destination import DestinationSettings

# The share of the phase error that a beat at the trimmed tempo closes.
TRIM_STEP = 0.9
# A DJ's nudge: more is heard as a change of tempo.
TRIM_LIMIT = 0.03
# Trimming would take over two bars to close a larger error, so the session is moved at once.
JUMP_BEATS = 0.25
# A smaller change of tempo moves the next beat by under 0.1 ms, and is not worth telling.
LEAST_CHANGE_BPM = 0.02

log = logging.getLogger(__name__)


class LinkSettings(DestinationSettings, frozen=True, kw_only=True, tag="link"):
    """Link has no settings: its peers find each other on the network."""


class Correction(NamedTuple):
    """The tempo to give the session, and the beats to move it by at once."""

    bpm: float
    jump_beats: float = 0.0


class Steering:
    """Decides how to bring a session into step with the music. Pure."""

    def __init__(self) -> None:
        self._was_far = False

    def correction(self, beat: DueBeat, session_phase: float) -> Correction:
        """Returns the correction that brings the session closer to this beat.

        `session_phase` is where in its bar the session would be on that beat, at the music's tempo.
        """
        half_bar = beat.meter / 2
        behind_beats = (beat.position - 1 - session_phase + half_bar) % beat.meter - half_bar
        if abs(behind_beats) <= JUMP_BEATS:
            self._was_far = False
            trim = min(max(TRIM_STEP * behind_beats, -TRIM_LIMIT), TRIM_LIMIT)
            return Correction(beat.bpm * (1 + trim))
        # The music's own phase may still be moving, and one jump is better than two.
        if not self._was_far:
            self._was_far = True
            return Correction(beat.bpm)
        self._was_far = False
        return Correction(beat.bpm, behind_beats)


class Link(Clock[LinkSettings]):
    """Joins a Link session at the first lock, and steers it once a beat."""

    def __init__(self, settings: LinkSettings) -> None:
        super().__init__(settings)
        try:
            from link import Link as Peer
        except ImportError:
            advice = f"run: {pip_command('LinkPython-extern')}"
            problem = f"the link output needs Ableton Link, which is under the GPL; {advice}"
            raise BeatlightError(problem) from None
        self._make_peer = Peer
        self._peer: Any = None
        self._steering = Steering()
        self._music_bpm: float | None = None  # while it steers
        self._other_peers = 0

    def send_status(self, status: Status) -> None:
        if self._peer is None:
            return
        if not status.locked:
            self._let_go()
        count = self._peer.numPeers()
        if count != self._other_peers:
            self._other_peers = count
            log.info("link has %d other %s", count, "peer" if count == 1 else "peers")

    def send_forecast(self, forecast: Forecast) -> None:
        beat = forecast.beat
        if self._peer is None:  # only now, since peers that join later are given its tempo
            self._peer = self._make_peer(beat.bpm)
            self._peer.enabled = True
        session = self._peer.captureSessionState()
        # Link's clock is not ours, and the two drift apart, so they are compared each time.
        now_us, ahead_s = self._peer.clock().micros(), beat.moment - timebase.now()
        phase = session.phaseAtTime(now_us, beat.meter) + ahead_s * beat.bpm / 60
        bpm, jump_beats = self._steering.correction(beat, phase)
        self._music_bpm = beat.bpm
        if jump_beats or abs(bpm - session.tempo()) >= LEAST_CHANGE_BPM:
            session.setTempo(bpm, now_us)
            if jump_beats:
                beats = session.beatAtTime(now_us, beat.meter)
                session.forceBeatAtTime(beats + jump_beats, now_us, beat.meter)
            self._peer.commitSessionState(session)

    def close(self) -> None:
        if self._peer:
            self._let_go()
            self._peer.enabled = False
            self._peer = None

    def _let_go(self) -> None:
        """Leaves the session at the music's last tempo, with no trim."""
        if self._music_bpm is not None:
            session = self._peer.captureSessionState()
            session.setTempo(self._music_bpm, self._peer.clock().micros())
            self._peer.commitSessionState(session)
            self._music_bpm, self._steering = None, Steering()

"""`os2l`: beats for lighting programs such as QLC+ and DMXControl, as JSON over TCP."""

import json
import socket
from contextlib import suppress
from typing import Annotated

from msgspec import Meta

from beatlight.clocks.base import Clock, DueBeat, Status
from beatlight.wires.destination import DestinationSettings
from beatlight.wires.udp import Host

QLC_PLUS_PORT = 9996
CONNECTING_S = 2.0
# TCP would go on for minutes with a receiver that was switched off, and then deliver old beats.
UNANSWERED_MS = 3000
# OS2L knows only bars of four, and phrases of four bars.
BAR_BEATS, PHRASE_BEATS = 4, 16
# Less than these is the tracker's usual correction, and no change.
CHANGED_BPM = 0.5
CHANGED_PHASE_BEATS = 0.1
FEEDBACK_BYTES = 1 << 16


class Os2lSettings(DestinationSettings, frozen=True, kw_only=True, tag="os2l"):
    """Says where the lighting program listens."""

    host: Host = "127.0.0.1"
    port: Annotated[int, Meta(ge=1, le=65535, description="The receiver's TCP port")] = (
        QLC_PLUS_PORT
    )


class BeatMessages:
    """Numbers the beats of one connection. Pure."""

    def __init__(self) -> None:
        self._count = -1
        self._last: DueBeat | None = None
        self._changed_bpm = 0.0  # at the last change

    def message(self, beat: DueBeat) -> bytes:
        """Returns the JSON for a beat. Its `pos` skips ahead to fit the bar and the phrase."""
        place = BAR_BEATS * beat.bar_in_phrase + beat.position - 1
        skipped = (place - self._count - 1) % PHRASE_BEATS
        usual_skip = BAR_BEATS - beat.meter if beat.position == 1 else 0
        is_change = skipped != usual_skip or not self._follows_on(beat)
        self._count, self._last = self._count + 1 + skipped, beat
        if is_change:
            self._changed_bpm = beat.bpm
        fields = {
            "evt": "beat",
            "change": is_change,
            "pos": self._count,
            "bpm": round(beat.bpm, 2),
            "strength": round(beat.energy, 2),
        }
        return json.dumps(fields, separators=(",", ":")).encode()

    def _follows_on(self, beat: DueBeat) -> bool:
        """Tells whether this beat comes one beat after the last, at much the same tempo."""
        if self._last is None or abs(beat.bpm - self._changed_bpm) > CHANGED_BPM:
            return False
        return abs((beat.moment - self._last.moment) * beat.bpm / 60 - 1) < CHANGED_PHASE_BEATS


class Os2l(Clock[Os2lSettings]):
    """Sends each beat to a lighting program over TCP."""

    _connection: socket.socket | None = None

    def __str__(self) -> str:
        return f"os2l to {self.settings.host}:{self.settings.port}"

    def open(self) -> None:
        address = self.settings.host, self.settings.port
        self._connection = connection = socket.create_connection(address, CONNECTING_S)
        # Receivers read each packet as one message, and lose two that arrive together.
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if hasattr(socket, "TCP_USER_TIMEOUT"):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, UNANSWERED_MS)
        connection.setblocking(False)
        self._messages = BeatMessages()

    def send_status(self, status: Status) -> None:
        """Throws the receiver's feedback away, and so notices when it has left between songs."""
        assert self._connection
        with suppress(BlockingIOError):
            if not self._connection.recv(FEEDBACK_BYTES):
                raise ConnectionError("the receiver hung up")

    def send_beat(self, beat: DueBeat) -> None:
        assert self._connection
        self._connection.sendall(self._messages.message(beat))

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.close()

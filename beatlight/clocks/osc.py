"""`osc`: the beat itself, for VJ and lighting software."""

from contextlib import suppress

from beatlight.clocks.base import Clock, DueBeat, DueSection, Status
from beatlight.errors import BeatlightError
from beatlight.installing import pip_command
from beatlight.wires.destination import DestinationSettings
from beatlight.wires.udp import Host, Port, UdpSender


class OscSettings(DestinationSettings, frozen=True, kw_only=True, tag="osc"):
    """Says where to send OSC. `start` and `leds` do nothing, but older settings files have them."""

    start: int = 0
    leds: int | None = None
    host: Host = "127.0.0.1"
    port: Port = 9000


class Osc(Clock[OscSettings]):
    """Sends the lock, the tempo, sections, beats and bars as OSC messages over UDP."""

    def __init__(self, settings: OscSettings) -> None:
        super().__init__(settings)
        try:
            from pythonosc.osc_message_builder import OscMessageBuilder
        except ImportError:
            problem = f"the osc output needs python-osc; run: {pip_command('python-osc')}"
            raise BeatlightError(problem) from None
        self._builder = OscMessageBuilder
        self._sender = UdpSender(settings.host, settings.port)
        self._locked = False
        self._bars = 0

    def __str__(self) -> str:
        return f"osc to {self._sender}"

    def open(self) -> None:
        self._sender.open()

    def send_status(self, status: Status) -> None:
        self._locked = status.locked
        self._send("lock", int(status.locked))
        if status.locked:
            self._send("bpm", float(status.bpm))

    def send_section(self, section: DueSection) -> None:
        self._send("section", section.kind)

    def send_beat(self, beat: DueBeat) -> None:
        self._send("beat", beat.position)
        if beat.position == 1:
            self._bars += 1
            self._send("bar", self._bars)

    def close(self) -> None:
        if self._locked:
            with suppress(OSError):
                self.send_status(Status(locked=False, bpm=0))
        self._sender.close()

    def _send(self, name: str, value: float | str) -> None:
        builder = self._builder(f"/beatlight/{name}")
        builder.add_arg(value)
        self._sender.send(builder.build().dgram)

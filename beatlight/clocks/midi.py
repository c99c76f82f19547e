"""`midi`: MIDI beat clock, for drum machines, sequencers, effect pedals and lighting desks."""

from contextlib import suppress
from importlib.util import find_spec
from typing import Annotated

from msgspec import Meta

from beatlight.clocks.base import Clock, DueTick, Status
from beatlight.clocks.midi_port import Api, MidiPort
from beatlight.clocks.ticks import TICKS_PER_BEAT
from beatlight.errors import BeatlightError, printable
from beatlight.installing import pip_command
from beatlight.settings import SettingError
from beatlight.wires.destination import DestinationSettings
from beatlight.wires.devices import DevicePath, Wire, open_device

TICK, START, STOP = b"\xf8", b"\xfa", b"\xfc"
MIDI_BAUD = 31_250
# A receiver learns the tempo from the ticks, so it gets a beat of them before it is started.
LEAD_IN_TICKS = TICKS_PER_BEAT

PortName = Annotated[str, Meta(min_length=1, max_length=200)]


class MidiSettings(DestinationSettings, frozen=True, kw_only=True, tag="midi"):
    """Says where to send MIDI. With neither `port` nor `device`, it offers a port of its own."""

    port: Annotated[PortName | None, Meta(description="Part of a MIDI port's name")] = None
    api: Annotated[Api, Meta(description="Which of Linux's MIDI systems has the port")] = "auto"
    device: Annotated[DevicePath | None, Meta(description="A raw MIDI or serial device")] = None
    baud: Annotated[int, Meta(ge=9600, le=1_000_000, description="Of a serial device")] = MIDI_BAUD
    start_stop: Annotated[bool, Meta(description="False sends only the ticks")] = True

    def __post_init__(self) -> None:
        if self.port and self.device:
            raise SettingError("device", "cannot go with port; keep only one of them")
        if self.port and self.port.startswith("/dev/"):
            raise SettingError("port", "this is a device; write `device:` in place of `port:`")


class Transport:
    """Starts and stops a receiver so that its bars begin on the music's downbeats. Pure."""

    def __init__(self) -> None:
        self._played_ticks: int | None = None  # since Start, or None while it is stopped
        self._lead_in_ticks = 0

    @property
    def is_playing(self) -> bool:
        return self._played_ticks is not None

    def after(self, tick: DueTick) -> list[bytes]:
        """Returns the messages to send after this tick. A receiver starts on the next one."""
        self._lead_in_ticks += 1
        if self._played_ticks is not None:
            self._played_ticks += 1
        if not tick.ends_bar or self._lead_in_ticks < LEAD_IN_TICKS:
            return []
        played, bar_ticks = self._played_ticks, tick.meter * TICKS_PER_BEAT
        if played is not None and played % bar_ticks == 0:
            return []
        # Stretching ticks by whole beats, to a downbeat that has moved, would take many bars.
        self._played_ticks = 0
        return [START] if played is None else [STOP, START]

    def stop(self) -> list[bytes]:
        """Notes that the receiver is to stop, and returns Stop if it was playing."""
        played, self._played_ticks, self._lead_in_ticks = self._played_ticks, None, 0
        return [] if played is None else [STOP]


class Midi(Clock[MidiSettings]):
    """Sends MIDI ticks, Start and Stop to a port or a device."""

    def __init__(self, settings: MidiSettings) -> None:
        super().__init__(settings)
        if settings.device is None and find_spec("rtmidi") is None:
            advice = f"run: {pip_command('python-rtmidi')}"
            raise BeatlightError(f"a MIDI port needs python-rtmidi; {advice}")
        self._wire: Wire | None = None
        self._transport = Transport()

    def __str__(self) -> str:
        receiver = self.settings.device or self.settings.port
        return f"midi to {printable(receiver)}" if receiver else "midi"

    def open(self) -> None:
        settings = self.settings
        if settings.device:
            self._wire = open_device(settings.device, settings.baud)
        else:
            self._wire = MidiPort(settings.port, settings.api)
        self._write(self._transport.stop())  # it may have been playing when the wire failed

    def send_status(self, status: Status) -> None:
        if not status.locked:
            self._write(self._transport.stop())
        if isinstance(self._wire, MidiPort):
            self._wire.check()

    def send_tick(self, tick: DueTick) -> None:
        self._write([TICK, *(self._transport.after(tick) if self.settings.start_stop else ())])

    def close(self) -> None:
        if self._wire:
            with suppress(OSError):
                if self._transport.is_playing:
                    self._write([STOP])
            wire, self._wire = self._wire, None
            wire.close()

    def _write(self, messages: list[bytes]) -> None:
        assert self._wire
        for message in messages:
            self._wire.write(message)

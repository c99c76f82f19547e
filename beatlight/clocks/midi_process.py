"""The MIDI process: sends each byte of standard input to a port, through RtMidi.

RtMidi holds the interpreter while it waits for a MIDI system that has stalled or gone, which
would freeze the lights. A process holds up nobody, and can always be killed. It is started again
at every try, so it imports nothing of beatlight's.

It answers with a line of JSON once the port is open, and for each `CHECK`: null, or its problem.
"""

import json
import os
import signal
import sys
import time
from contextlib import ExitStack
from typing import Any

CLIENT_NAME, PORT_NAME = "beatlight", "clock"
ALSA_SEQUENCER = "/dev/snd/seq"
CHECK = b"\0"  # no MIDI message is this byte alone
# Two beats of ticks: far more than can be on their way through a server that runs.
MOST_UNHEARD_MESSAGES = 48
# Closing a port loses what is still on its way, and the last message is Stop.
DRAINING_S = 0.1
NO_JACK = "the JACK server is not running; start it, or name a `device`"
NO_ALSA_OR_JACK = "there is no ALSA sequencer or JACK server; try `sudo modprobe snd-seq`"
NO_MIDI = "the MIDI system will not open; run `beatlight doctor`"


class NeedsPersonError(Exception):
    """The problem needs a person, so trying again cannot help."""


def choose_port(names: list[str], wanted: str) -> int:
    """Returns the number of the port with `wanted` in its name. An exact match wins."""
    folded, part = [name.casefold() for name in names], wanted.casefold()
    matches = [number for number, name in enumerate(folded) if part in name]
    if not matches:
        choices = ", ".join(f'"{name}"' for name in names)
        raise OSError(f"no such port; there are {choices or 'none'}")
    return folded.index(part) if part in folded else matches[0]


class JackEcho:
    """Listens to our own port, since RtMidi gives no other sign that the JACK server has gone."""

    def __init__(self, rtmidi: Any, clients: ExitStack) -> None:
        """Joins JACK. Call it before our port exists, so that ours can be told from a namesake."""
        self._in = rtmidi.MidiIn(rtmidi.API_UNIX_JACK, f"{CLIENT_NAME} echo")
        clients.callback(self._in.delete)
        self._in.ignore_types(timing=False)
        self._other_ports = self._in.get_ports()
        self.unheard_messages = 0

    def listen(self) -> None:
        """Connects to the port of ours that has appeared since `__init__`."""
        for number, name in enumerate(self._in.get_ports()):
            if name.startswith(CLIENT_NAME) and name not in self._other_ports:
                self._in.open_port(number, "in")
                return

    def check(self) -> None:
        """Raises `OSError` if too many of our messages have not come back."""
        while self._in.get_message():
            self.unheard_messages = 0
        if self.unheard_messages > MOST_UNHEARD_MESSAGES:
            raise OSError("the JACK server has stopped")


class Port:
    """Connects to the port named, or with no name offers one for other programs to connect to."""

    def __init__(self, wanted: str | None, api: str, clients: ExitStack) -> None:
        """Opens the port. Closing `clients` leaves the MIDI system, or JACK would stall on us."""
        try:
            import rtmidi
        except ImportError as error:
            raise NeedsPersonError(f"python-rtmidi will not load ({error}); reinstall it") from None
        chosen = _choose_api(rtmidi, api)
        is_jack = chosen == rtmidi.API_UNIX_JACK
        try:
            self._out = rtmidi.MidiOut(chosen, CLIENT_NAME)
        except rtmidi.RtMidiError:
            no_jack = NO_JACK if api == "jack" else NO_ALSA_OR_JACK
            raise OSError(no_jack if is_jack else NO_MIDI) from None
        clients.callback(self._out.delete)
        names = self._out.get_ports()
        number = None if wanted is None else choose_port(names, wanted)
        self._receiver = None if number is None else names[number]
        self._echo = JackEcho(rtmidi, clients) if is_jack else None
        if number is not None:
            self._out.open_port(number, PORT_NAME)
        elif sys.platform == "win32":
            raise NeedsPersonError("on Windows midi needs a `port`; loopMIDI can make one")
        else:
            self._out.open_virtual_port(PORT_NAME)
        if self._echo:
            self._echo.listen()

    def send(self, status: int) -> None:
        self._out.send_message([status])
        if self._echo:
            self._echo.unheard_messages += 1

    def check(self) -> None:
        """Raises `OSError` if the receiver or the server has gone. RtMidi would not complain."""
        if self._receiver and self._receiver not in self._out.get_ports():
            raise OSError("the port has gone")
        if self._echo:
            self._echo.check()


def _choose_api(rtmidi: Any, api: str) -> int:
    """Returns RtMidi's number for the MIDI system that the `api` setting means here."""
    if api == "auto":
        if sys.platform != "linux":
            return int(rtmidi.API_UNSPECIFIED)
        has_jack = rtmidi.API_UNIX_JACK in rtmidi.get_compiled_api()
        api = "jack" if has_jack and not os.path.exists(ALSA_SEQUENCER) else "alsa"
    chosen = rtmidi.API_UNIX_JACK if api == "jack" else rtmidi.API_LINUX_ALSA
    if chosen not in rtmidi.get_compiled_api():
        raise NeedsPersonError(f"this python-rtmidi was built without {api}; use `api: auto`")
    if api == "alsa" and not os.path.exists(ALSA_SEQUENCER):
        raise OSError("ALSA has no sequencer; run `sudo modprobe snd-seq`, or name a `device`")
    return int(chosen)


def main() -> None:
    """Opens the port that the arguments name, and sends it standard input until that ends."""
    # A terminal and systemd signal the whole group, and the parent has yet to send Stop.
    for name in "SIGINT", "SIGTERM", "SIGHUP":
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    answers = os.dup(1)
    os.dup2(2, 1)  # MIDI libraries print

    def answer(problem: object = None) -> None:
        os.write(answers, json.dumps(problem).encode() + b"\n")

    wanted, api = json.loads(sys.argv[1])
    with ExitStack() as clients:
        try:
            port = Port(wanted, api, clients)
            answer()
            while byte := sys.stdin.buffer.read(1):
                if byte == CHECK:
                    port.check()
                    answer()
                else:
                    port.send(byte[0])
            time.sleep(DRAINING_S)
        except Exception as error:
            answer({"problem": str(error), "needs_person": isinstance(error, NeedsPersonError)})


if __name__ == "__main__":
    main()

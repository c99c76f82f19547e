"""A port of the computer's own MIDI system, through RtMidi."""

import ctypes
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from beatlight.errors import BeatlightError, printable
from beatlight.installing import pip_command

CLIENT_NAME, PORT_NAME = "beatlight", "clock"
ALSA_SEQUENCER = Path("/dev/snd/seq")

Api = Literal["auto", "alsa", "jack"]


def import_rtmidi() -> Any:
    try:
        import rtmidi
    except ImportError:
        mend = f"run: {pip_command('python-rtmidi')}"
        raise BeatlightError(f"a MIDI port needs python-rtmidi; {mend}") from None
    return rtmidi


def choose_port(names: list[str], wanted: str) -> int:
    """A whole name wins over a part of one."""
    folded, part = [name.casefold() for name in names], wanted.casefold()
    matches = [number for number, name in enumerate(folded) if part in name]
    if not matches:
        choices = printable(", ".join(f'"{name}"' for name in names))
        raise OSError("no such port; " + (f"there are {choices}" if names else "there are none"))
    return folded.index(part) if part in folded else matches[0]


class MidiPort:
    """Connects to the port named, or with no name offers one for other programs to connect to."""

    def __init__(self, wanted: str | None, api: Api) -> None:
        rtmidi = import_rtmidi()
        chosen = _choose_api(rtmidi, api)
        try:
            self._out = self._lister = rtmidi.MidiOut(chosen, CLIENT_NAME)
        except rtmidi.RtMidiError:
            missing = "the JACK server" if api == "jack" else "the MIDI system"
            raise OSError(f"{missing} is not running; start it, or name a `device`") from None
        self._watched: str | None = None
        try:
            if wanted is not None:
                names = self._out.get_ports()
                self._out.open_port(number := choose_port(names, wanted), PORT_NAME)
                self._watched = names[number]
            else:
                self._offer(rtmidi, chosen)
        except Exception:
            self.close()
            raise

    def write(self, data: bytes) -> None:
        self._out.send_message(data)

    def check(self) -> None:
        """RtMidi sends to a port that has gone without complaint."""
        if self._watched and not any(self._watched in name for name in self._lister.get_ports()):
            raise OSError("the port has gone")

    def close(self) -> None:
        for client in {self._out, self._lister}:
            client.delete()

    def _offer(self, rtmidi: Any, api: int) -> None:
        try:
            self._out.open_virtual_port(PORT_NAME)
        except NotImplementedError:
            problem = "on Windows midi needs a `port`; make one with loopMIDI, and name it"
            raise BeatlightError(problem) from None
        if api == rtmidi.API_UNIX_JACK:  # our own port goes when the server does
            self._lister = rtmidi.MidiIn(api, f"{CLIENT_NAME} watcher")
            self._watched = f":{PORT_NAME}"


def _choose_api(rtmidi: Any, api: Api) -> int:
    if api == "auto":
        if sys.platform != "linux":
            return int(rtmidi.API_UNSPECIFIED)
        has_jack = rtmidi.API_UNIX_JACK in rtmidi.get_compiled_api()
        api = "jack" if has_jack and not ALSA_SEQUENCER.exists() else "alsa"
    chosen = rtmidi.API_UNIX_JACK if api == "jack" else rtmidi.API_LINUX_ALSA
    if chosen not in rtmidi.get_compiled_api():
        raise BeatlightError(f"this python-rtmidi was built without {api}; use `api: auto`")
    if api == "jack":
        _silence_jack(rtmidi)
    elif not ALSA_SEQUENCER.exists():
        raise OSError("ALSA has no sequencer; run `sudo modprobe snd-seq`, or name a `device`")
    return int(chosen)


def _silence_jack(rtmidi: Any) -> None:
    """It would print five lines at every try to reach a server that is not there.

    Its threads cannot call Python while RtMidi holds the interpreter, so the messages go to a C
    function that does nothing with them.
    """
    with suppress(OSError, AttributeError):
        library = ctypes.CDLL(rtmidi._rtmidi.__file__)
        library.jack_set_error_function(library.strlen)

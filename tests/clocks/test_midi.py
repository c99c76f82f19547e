import os
import re
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from beatlight.clocks import midi_port, scheduler
from beatlight.clocks.midi import START, STOP, TICK, Midi, MidiSettings
from beatlight.clocks.midi_process import choose_port
from beatlight.config import parse_config
from beatlight.errors import BeatlightError, UsageError
from tests.support import music, posix_only, wait_for
from tests.support.island import Island
from tests.support.stage import performing
from tests.support.stage_programs import JackServer, MidiClockDump, jack_environment
from tests.support.wires import SerialReceiver

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
HANGING_RTMIDI = """
import time
from unittest.mock import MagicMock
API_UNIX_JACK, MidiIn, MidiOut = 3, MagicMock(), MagicMock()
MidiIn().get_message.return_value = None
MidiOut().send_message = lambda message: time.sleep(600)
def get_compiled_api(): return [3]
"""


def story(data):
    return "".join({TICK[0]: ".", START[0]: "[", STOP[0]: "]"}[byte] for byte in data)


def plays(told, ticks=24):
    return re.search(rf"\[\.{{{ticks},}}$", told)


@linux_only
def test_a_serial_device_is_started_stopped_and_picked_up_again(tmp_path):
    import fcntl

    with (
        SerialReceiver(tmp_path / "uart") as uart,
        performing({"type": "midi", "device": str(uart.path)}) as show,
    ):
        wait_for(lambda: plays(story(uart.data)))
        assert re.match(r"\.{24,}\[", story(uart.data))
        termios2 = fcntl.ioctl(uart.descriptor, 0x802C542A, bytes(44))  # TCGETS2
        assert int.from_bytes(termios2[-4:], sys.byteorder) == 31_250
        show.fields["locked"] = False
        wait_for(lambda: re.search(r"\]\.{24,}$", story(uart.data)), what="ticks after Stop")
        show.fields["locked"] = True
        wait_for(lambda: plays(story(uart.data)))

        uart.unplug()
        wait_for(lambda: "plug it in" in show.failing().get(f"midi to {uart.path}", ""))
        uart.plug_in()
        wait_for(lambda: plays(story(uart.data)))
        assert re.match(r"\]\.{24,}\[", story(uart.data))
        assert not show.failing()
        show.close()
        wait_for(lambda: uart.data.endswith(STOP), what="Stop on exit")


@posix_only
def test_a_raw_device_gets_plain_bytes_and_may_be_spared_start_and_stop(tmp_path):
    os.mkfifo(device := tmp_path / "midiC1D0")  # like ALSA's, it is no terminal
    with (
        performing({"type": "midi", "device": str(device), "start_stop": False}),
        device.open("rb") as receiver,
    ):
        assert receiver.read(150) == TICK * 150


@posix_only
def test_a_file_that_is_no_device_is_left_alone(tmp_path, start):
    (song := tmp_path / "song.mid").write_text("mine")
    config = {"outputs": [{"type": "midi", "device": str(song)}]}
    program = start("run", "--input", "demo", config=config)
    assert program.process.wait(60) == 1
    assert program.stderr == f"beatlight: {song} is no device, and is left alone; check the path\n"
    assert song.read_text() == "mine"


@pytest.fixture
def song(tmp_path):
    """For standard input. A file that is named would be played aloud, through JACK too."""
    soundfile.write(path := tmp_path / "song.wav", np.tile(music.groove(120, 16), 8), music.RATE)
    with path.open("rb") as file:
        yield file


@linux_only
@pytest.mark.live
def test_jacks_own_receiver_hears_the_music_and_may_leave_and_come_back(tmp_path, start, song):
    with Island() as island:
        server, dump = JackServer(island.popen, tmp_path), MidiClockDump(island.popen, tmp_path)
        config = {"outputs": [{"type": "midi", "port": "MCLK_dump", "api": "jack"}]}
        options = {"env": jack_environment(), "preexec_fn": island.enter}
        program = start("run", "--input", "-", config=config, stdin=song, **options)
        wait_for(lambda: "the JACK server is not running" in program.stderr)
        server.start()
        wait_for(lambda: "no such port; there are none" in program.stderr)
        dump.start()
        wait_for(lambda: plays(dump.story, 48), 40, "Start")
        assert re.match(r"\.{24,}\[", dump.story)
        dump.stop()
        wait_for(lambda: "the port has gone" in program.stderr)
        dump.start()
        wait_for(lambda: plays(dump.story), 40, "Start again")
        assert program.stop() == 0
        wait_for(lambda: dump.story.endswith("]"), what="Stop on exit")
    assert all(line.startswith("beatlight: midi") for line in program.stderr.splitlines())


@linux_only
@pytest.mark.live
def test_a_port_of_its_own_outlives_a_crash_of_the_jack_server(tmp_path, start, song):
    with Island() as island:
        server = JackServer(island.popen, tmp_path).start()
        options = {"env": jack_environment(), "preexec_fn": island.enter}
        config = {"outputs": [{"type": "midi", "api": "jack"}]}
        program = start("run", "--input", "-", config=config, stdin=song, **options)

        def has_its_port():
            return (
                b"beatlight:clock"
                in subprocess.run("jack_lsp", capture_output=True, **options).stdout
            )

        wait_for(has_its_port)
        server.process.kill()  # which leaves its ports in every client's list
        server.stop()
        wait_for(lambda: "the JACK server has stopped" in program.stderr, 40)
        server.start()
        wait_for(has_its_port)
        dump = MidiClockDump(island.popen, tmp_path, "beatlight:clock").start()
        wait_for(lambda: "." * 24 in dump.story, what="ticks")
        assert program.stop() == 0


def test_a_port_is_chosen_by_part_of_its_name_or_the_choices_are_listed():
    names = ["Midi Through 14:0", "TR-8S CTRL", "TR-8S"]
    assert [choose_port(names, part) for part in ("through", "tr-8", "tr-8s")] == [0, 1, 2]
    with pytest.raises(OSError, match=r'there are "Midi Through 14:0", "TR-8S CTRL", "TR-8S"'):
        choose_port(names, "volca")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ("port: volca, device: /dev/midi1", "keep only one"),
        ("port: /dev/snd/midiC1D0", "write `device:`"),
        ("device: volca", "use a device such as"),
    ],
)
def test_muddled_settings_are_explained(keys, said):
    with pytest.raises(UsageError, match=said):
        parse_config(f"outputs: [{{type: midi, {keys}}}]")


@posix_only
def test_a_missing_library_is_named_only_where_it_is_needed(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    monkeypatch.setitem(sys.modules, "serial", None)
    with pytest.raises(BeatlightError, match="-m pip install python-rtmidi"):
        Midi(MidiSettings())
    with SerialReceiver(tmp_path / "uart") as uart:
        clock = Midi(MidiSettings(device=str(uart.path)))
        with pytest.raises(BeatlightError, match="-m pip install pyserial"):
            clock.open()


@posix_only
def test_a_midi_library_that_hangs_is_given_up_and_started_again(tmp_path, monkeypatch):
    (tmp_path / "rtmidi.py").write_text(HANGING_RTMIDI)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(scheduler, "STATUS_EVERY_S", 0.1)
    monkeypatch.setattr(midi_port, "CLOSING_S", 0.1)
    with performing({"type": "midi", "api": "jack"}) as show:
        wait_for(lambda: show.failing() == {"midi": "the MIDI system does not answer"})
        (tmp_path / "rtmidi.py").write_text("import os; os._exit(1)")
        wait_for(lambda: show.failing() == {"midi": "the MIDI library crashed"})

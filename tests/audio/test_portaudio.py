import sys

import pytest

from beatlight.audio.portaudio import Device, NoMicrophoneError, WrongNameError, choose_device
from beatlight.errors import UsageError
from tests.support import wait_for
from tests.support.island import Island
from tests.support.stage_programs import JackServer, jack_environment

NAMES = ["USB PnP Sound Device", "USB Webcam", "sysdefault", "default"]
DEVICES = [Device(n, name, "ALSA", 1, 48000, name == "default") for n, name in enumerate(NAMES)]


@pytest.mark.parametrize(
    ("wanted", "number"), [(None, 3), ("pnp", 0), ("WEBCAM", 1), ("default", 3)]
)
def test_a_device_is_chosen_by_part_of_its_name(wanted, number):
    assert choose_device(DEVICES, wanted).number == number


def test_one_microphone_under_two_host_apis_is_not_ambiguous():
    devices = [Device(n, "Yeti", api, 2, 44100, False) for n, api in enumerate(["MME", "WASAPI"])]
    assert choose_device(devices, "yeti").number == 0
    assert choose_device(devices, "yeti, wasapi").number == 1


def test_wrong_and_ambiguous_names_get_the_list():
    with pytest.raises(WrongNameError, match='"USB Webcam", "sysdefault"'):
        choose_device(DEVICES, "yeti")
    with pytest.raises(UsageError, match=r'"USB PnP Sound Device", "USB Webcam"$'):
        choose_device(DEVICES, "usb")
    with pytest.raises(NoMicrophoneError, match="plug one in"):
        choose_device([], None)


@pytest.mark.parametrize(("name", "wanted"), [("Ho\u0308rer", "h\xf6r"), ("H\xf6rer", "HO\u0308R")])
def test_an_accent_matches_however_it_is_encoded(name, wanted):
    assert choose_device([*DEVICES, Device(9, name, "ALSA", 1, 48000, False)], wanted).number == 9


@pytest.mark.live
@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.parametrize("plays_through_jack", [False, True])
def test_a_show_ends_well_after_the_jack_server_has_died(
    request, tmp_path, start, plays_through_jack
):
    """PortAudio joins a JACK server as it loads, even to play through something else."""
    if not plays_through_jack:
        request.getfixturevalue("mic")
    with Island() as island:
        server = JackServer(island.popen, tmp_path).start()
        options = {"env": jack_environment(), "preexec_fn": island.enter}
        program = start("run", "--sim", "--input", "demo", "--events", "-", **options)
        wait_for(lambda: program.events("beat"), 40)
        server.process.kill()
        server.stop()
        beats = len(program.events("beat"))
        wait_for(lambda: len(program.events("beat")) > beats + 2, 40, "the show to go on")
        assert program.stop(timeout_s=20) == 0, program.stderr

import pytest

from beatlight.audio.portaudio import Device, NoMicrophoneError, WrongNameError, choose_device
from beatlight.errors import UsageError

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

import os
import sys

import numpy as np
import pytest

from beatlight.board import Board
from beatlight.config import parse_config
from beatlight.doctor.devices import check_devices
from beatlight.doctor.permissions import PWM_DROP_IN, Account, check_permissions
from beatlight.doctor.sound import judge_level
from beatlight.doctor.supply import check_power, check_supplies
from beatlight.doctor.tracker import check_tracker
from beatlight.doctor.wiring import check_wiring
from beatlight.lights import StripSettings
from beatlight.tracking.onsets import network
from tests.support import boards

CONFIG_TXT = "/boot/firmware/config.txt"


def mends(board, outputs, leds=60):
    config = parse_config(f"{{strip: {{leds: {leds}}}, outputs: [{outputs}]}}")
    faults = [each for each in check_wiring(board, config) if each.verdict != "ok"]
    return {fault.topic: fault.advice for fault in faults}


def add_boot_lines(board, lines):
    boards.write(board, CONFIG_TXT, board.text(CONFIG_TXT) + lines)


@pytest.mark.parametrize(
    ("kind", "clock"),
    [
        ("zero", ["core_freq=250"]),
        ("zero 2", ["core_freq=250"]),
        ("4", ["core_freq=500", "core_freq_min=500"]),
        ("5", []),
    ],
)
def test_a_new_pi_is_led_to_working_spi(tmp_path, kind, clock):
    board = boards.make_board(tmp_path, kind)
    found = mends(board, "spi", 300)
    assert "dtparam=spi=on" in found.pop("SPI")
    assert "spidev.bufsiz=32768" in found.pop("SPI buffer")
    assert all(line in found["core clock"] for line in clock)
    assert len(found) == bool(clock)

    lines = "".join(f"{line}\n" for line in ["dtparam=spi=on", *clock])
    add_boot_lines(board, lines)  # by mistake under [cm4]
    assert mends(board, "spi", 300).keys() == {"SPI", "SPI buffer", *found}
    add_boot_lines(board, "[all]\ninclude mine.txt\n")
    boards.write(board, "/boot/firmware/mine.txt", lines)
    assert "already: reboot" in mends(board, "spi")["SPI"]
    boards.switch_spi_on(board, 32768)
    assert mends(board, "spi", 300) == {}


@pytest.mark.parametrize("kind", ["zero 2", "4"])
def test_pwm_against_onboard_audio_and_i2s(tmp_path, kind):
    board = boards.make_board(tmp_path, kind)
    assert "blacklist snd_bcm2835" in mends(board, "ws281x")["PWM"]
    assert mends(board, "{type: ws281x, pin: 21}") == {}
    board.path("/sys/module/snd_bcm2835").rename(tmp_path / "unloaded")
    assert mends(board, "ws281x") == {}
    add_boot_lines(board, "[all]\ndtoverlay=googlevoicehat-soundcard\n")
    for pin in 18, 19, 21:
        assert "GPIO 12" in mends(board, f"{{type: ws281x, pin: {pin}}}")["I2S"]
    assert mends(board, "{type: ws281x, pin: 12}") == {}


def test_outputs_that_do_not_suit_the_board_or_each_other(tmp_path):
    assert mends(Board(tmp_path), "ddp") == {}
    assert "--sim" in mends(Board(tmp_path), "spi")["board"]
    board = boards.make_board(tmp_path, "5")
    assert mends(board, "ws281x") == {"board": "wire the strip to GPIO 10 and use `type: spi`"}
    assert "type: spi" in mends(board, "terminal")["outputs"]
    assert "chain" in mends(board, "spi, {type: spi, device: /dev/spidev0.1}")["outputs"]


def test_permissions(tmp_path):
    board, user_id = boards.make_board(tmp_path, "4"), os.getuid() + 1
    boards.switch_spi_on(board)
    boards.write(board, "/dev/snd/pcmC1D0c", "").chmod(0o660)
    group_id = board.path("/dev/spidev0.0").stat().st_gid

    def check(output, *account):
        config = parse_config(f"outputs: [{output}]")
        return " ".join(each.advice for each in check_permissions(board, config, Account(*account)))

    assert check("spi", "pi", user_id, [group_id]) == ""
    assert "adduser pi spi" in check("spi", "pi", user_id, [])
    assert "adduser pi audio" in check("ddp", "pi", user_id, [])
    assert "with sudo" in check("ws281x", "pi", user_id, [group_id])
    assert check("ws281x", "root", 0, []) == ""
    assert "--pwm" in check("ws281x", "beatlight", user_id, [group_id])
    boards.write(board, PWM_DROP_IN, "")
    assert check("ws281x", "beatlight", user_id, [group_id]) == ""
    board.path("/dev/spidev0.0").chmod(0o600)
    assert "udev" in check("spi", "pi", user_id, [group_id])


@pytest.mark.parametrize(
    ("strip", "verdict", "words"),
    [
        ({}, "ok", "supply of 2.3 A"),
        ({"leds": 300, "max_current_ma": 8000}, "ok", "10.0 A or more, fed in every 150"),
        ({"leds": 600}, "warn", "will be dimmed"),
        ({"leds": 300, "brightness": 1, "max_current_ma": "off"}, "warn", "18.3 A"),
    ],
)
def test_power(strip, verdict, words):
    finding = check_power(StripSettings(**strip))
    assert (finding.verdict, words in finding.text) == (verdict, True)


def test_a_controller_that_knows_its_own_length_needs_a_supply_for_its_whole_limit():
    lights = "lights: [{type: wled, name: bar, max_current_ma: 4000}, {type: ddp, leds: 10}]"
    bar, short = check_supplies(parse_config(lights))
    assert bar.text == "bar: the limit is 4.0 A: use a supply of 5.0 A or more"
    assert "a supply of 0.4 A" in short.text


@pytest.mark.parametrize(
    ("gain", "verdict", "words"),
    [(0, "FAIL", "muted"), (1e-4, "warn", "raise"), (0.1, "ok", "-20 dB"), (2, "warn", "lower")],
)
def test_level_ignores_a_dc_offset(gain, verdict, words):
    samples = (0.1 + gain * np.random.default_rng(0).standard_normal(48000)).clip(-1, 1)
    finding = judge_level("mic", samples)
    assert (finding.verdict, words in finding.text + finding.advice) == (verdict, True)


@pytest.mark.parametrize("level", [1e-5, 1])
@pytest.mark.parametrize(
    ("platform", "mixer"), [("linux", "alsamixer"), ("darwin", "Sound"), ("win32", "Sound")]
)
def test_the_level_is_set_where_this_system_sets_it(monkeypatch, platform, mixer, level):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        finding = judge_level("mic", np.tile([level, -level], 100).astype(float))
    assert mixer in finding.advice


@pytest.mark.parametrize(("kind", "warns"), [("zero 2", True), ("4", True), ("5", False)])
def test_the_second_spi_bus_is_warned_of_before_the_pi_5(tmp_path, kind, warns):
    board = boards.make_board(tmp_path, kind)
    assert ("SPI bus" in mends(board, "{type: spi, device: /dev/spidev1.0}")) == warns
    assert "SPI bus" not in mends(board, "spi")


@pytest.mark.parametrize(
    "samples", [np.zeros(99), np.resize([1e-5, 0], 99), np.resize([1, -1], 99)]
)
@pytest.mark.parametrize("name", ["snd_rpi_googlevoicehat_soundcar: (hw:1,0)", "default"])
def test_an_i2s_microphone_is_not_sent_to_a_mixer(tmp_path, monkeypatch, name, samples):
    monkeypatch.setattr("beatlight.board.ROOT", tmp_path)
    assert "alsamixer" in judge_level("default", samples).advice
    boards.write(Board(), "/proc/asound/cards", " 1 [sndrpigooglevoi]: snd_rpi_googlevoicehat")
    assert "alsamixer" not in judge_level(name, samples).advice
    assert "alsamixer" in judge_level("USB PnP Sound Device", samples).advice


def test_wrong_matrix_products_are_found(monkeypatch):
    assert check_tracker().verdict == "ok"
    right = network._weights
    monkeypatch.setattr(network, "_weights", lambda layer: np.zeros_like(right(layer)))
    assert check_tracker().verdict == "FAIL"


@pytest.mark.parametrize("kind", ["midi", "enttec"])
def test_serial_and_midi_devices(tmp_path, kind):
    device = tmp_path / "ttyUSB0"
    config = parse_config(f"outputs: [{{type: {kind}, device: {device}}}]")

    def check(*group_ids):
        [finding] = check_devices(config, [Account("pi", os.getuid() + 1, list(group_ids))])
        return finding.advice

    assert "plug it in" in check()
    device.touch()
    device.chmod(0o660)
    group_id = device.stat().st_gid
    assert check(group_id) == ""
    assert f"adduser pi {device.group() if group_id else 'dialout'}" in check()
    device.chmod(0o600)
    assert "udev" in check(group_id)

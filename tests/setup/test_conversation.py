"""`beatlight setup`, in a real terminal and with scripted answers."""

import io
import sys

import pytest
from msgspec import structs

from beatlight.config import load_config, parse_config
from beatlight.outputs import OUTPUTS
from beatlight.outputs.network.wled import WledSettings
from beatlight.outputs.wired.spi import SpiSettings
from beatlight.outputs.wired.ws281x import Ws281xSettings
from beatlight.setup import light
from beatlight.setup.settings_text import settings_text
from tests.support import boards, wait_for
from tests.support.party import Party
from tests.support.program import beatlight
from tests.support.recording import RecordingStrip
from tests.support.wled import MockWled


@pytest.mark.live
def test_from_nothing_to_a_wled_that_lights(
    terminal, mic, wled, ddp_on_its_usual_port, start, tmp_path
):
    frames = ddp_on_its_usual_port.frames
    wled.set_up(live={"maxbri": False})
    (path := tmp_path / "c.yaml").write_text("# mine\n")
    with Party(mic):
        tmux = terminal("setup", "--config", path)
        tmux.answer("Your choice", "9")
        tmux.expect("Type a number from 1 to")
        tmux.answer("Your choice")
        tmux.expect(r"\[#{10,} *\] +-\d+ dB")
        tmux.answer("Does the meter move")
        tmux.answer("(?s)Where should the light go.*Your choice", "2")
        tmux.answer("name or address", f"http://127.0.0.1:{wled.port}/")
        tmux.expect('(?s)"Shelf" has 90 LEDs.*Force max brightness')
        wait_for(lambda: frames and frames[-1].all())
        wait_for(lambda: not frames[-1].any())
        tmux.answer("blinking. What should it be called")
        tmux.answer("How many amps", "5 A")
        wait_for(lambda: frames and frames[-1].any(axis=1).nonzero()[0].tolist() == [0, 89])
        tmux.answer("very last LED")
        wait_for(lambda: frames[-1].argmax(axis=1).tolist() == [0] * 30 + [1] * 30 + [2] * 30)
        tmux.answer("(?s)three colours.*Your choice")
        tmux.answer("Add another light")
        tmux.answer("run itself")
        tmux.answer("want the page")
        tmux.answer("exists. Replace it")
        tmux.answer("which file instead")
        tmux.expect("(?s)beatlight run --config.* --phone.*status 0")
        assert path.read_text() == "# mine\n"
        config = load_config(written := tmp_path / "c-2.yaml")
        shelf = WledSettings(name="Shelf", http_port=wled.port, max_current_ma=4000)
        assert (config.effect.name, config.lights, config.outputs) == ("auto", (shelf,), ())
        assert not frames[-1].any()
        start("run", "--config", written)
        wait_for(lambda: frames[-1].max() > 50)


def test_a_pis_strip_gets_its_length_and_colour_order_from_what_is_seen(tmp_path, monkeypatch):
    monkeypatch.setattr("beatlight.board.ROOT", tmp_path)
    boards.make_board(tmp_path, "5")
    monkeypatch.setitem(OUTPUTS, SpiSettings, lambda _, strip: RecordingStrip(strip))
    # The pin, a pin that a Pi 5 cannot use, 10; its name; 50 LEDs, too little current, 3 A; no
    # white; the last LED is not lit, 48, it is; green, red and blue are seen.
    answers = ["1", "18", "", "", "50", "10 mA", "3", "", "n", "48", "y", "3", ""]
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(answers) + "\n"))
    wanted = SpiSettings(name="strip", leds=48, order="RGB", max_current_ma=2400)
    assert light.choose_lights(tmp_path / "c.yaml") == [wanted]


def test_several_controllers_are_ticked_and_each_is_named(
    tmp_path, monkeypatch, ddp_on_its_usual_port
):
    controllers = [MockWled(count=leds) for leds in (30, 40, 50)]
    found = [WledSettings(name="wled", http_port=each.port) for each in controllers]
    monkeypatch.setattr(light, "find_lights", lambda: found)
    # Search; a number that is not there, then two of three. For each: a name, amps, two patterns.
    answers = ["1", "4", "3, 1", "Bar", "2", "", "", "bar", "", "50 mA", "1", "", "", "n"]
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(answers) + "\n"))
    lights = light.choose_lights(tmp_path / "c.yaml")
    chosen = [(each.name, each.http_port, each.max_current_ma) for each in lights]
    for each in controllers:
        each.switch_off()
    assert chosen == [("Bar", controllers[2].port, 1600), ("Shelf", controllers[0].port, 800)]


def test_a_file_that_is_replaced_keeps_its_presets_and_a_copy(tmp_path):
    before = "presets: [{name: Dîner, effect: vu}]\noutputs: [link, spi]\nmqtt: {port: 9}\n"
    (path := tmp_path / "c.yaml").write_text(before, "utf-8")
    old = load_config(path)
    # The default microphone, kept though there is none; only the terminal; auto; no page; replace.
    assert beatlight("setup", "--config", path, input="1\ny\n5\ny\nn\ny\n").returncode == 0
    new = load_config(path)
    assert (new.presets, new.mqtt, new.outputs[1:]) == (old.presets, old.mqtt, old.outputs[:1])
    assert (tmp_path / "c.yaml.bak").read_text("utf-8") == before


@pytest.mark.parametrize(
    "output", [SpiSettings(), Ws281xSettings(pin=12), WledSettings(host="::1")]
)
@pytest.mark.parametrize(
    "device", [None, "system", 'Caf\xe9: "mic" #1 {hw:1,0}', "null", "\U0001f3a4"]
)
def test_the_written_file_means_what_was_answered(output, device):
    output = structs.replace(output, name=device, leds=7, order="BRGW", max_current_ma=400)
    config = parse_config(settings_text(device, [output], "auto"))
    assert (config.audio.device, config.lights) == (device, (output,))


@pytest.mark.parametrize("idle", ["off", "release", "{name: glow, palette: ['#ff8800']}"])
def test_what_is_not_asked_about_is_kept(idle):
    old = parse_config(
        f"idle: {idle}\nlatency_ms: -12.5\nstrip: {{brightness: 0.9}}\n"
        "web: {external_url: 'https://example.org/lights/'}\ntempo: {meter: 3}"
    )
    assert parse_config(settings_text(None, [], "wave", old)) == old


def test_answers_that_end_early_write_nothing(tmp_path):
    result = beatlight("setup", "--config", tmp_path / "c.yaml", input="1\n")
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert not list(tmp_path.iterdir())

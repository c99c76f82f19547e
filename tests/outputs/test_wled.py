"""The `wled` output and `idle: release`, against a mock controller."""

import json
import time

import numpy as np
import pytest
import soundfile

from beatlight.config import parse_config
from beatlight.config.room import lights_of
from beatlight.errors import BeatlightError
from beatlight.lights import StripSettings
from beatlight.lights.segments import Segment
from beatlight.outputs.base import Frame
from beatlight.outputs.network import wled_api
from beatlight.outputs.network.wled import Wled, WledSettings, parse_wled_address
from beatlight.show.renderer import Renderer
from beatlight.tracking import BeatState
from tests.support import music, wait_for
from tests.support.light import current_ma, on_beat, play
from tests.support.program import beatlight
from tests.support.stage import arranged


def warnings(wled):
    status = wled_api.ask_status("127.0.0.1", wled.port)
    return status.warnings + wled_api.ask_setup("127.0.0.1", wled.port, status).warnings


def fitted(light):
    fanout = arranged(parse_config(json.dumps({"lights": [light]})))
    fanout.wait_until_tried(20)
    fanout.refit()
    fanout.close()
    return fanout.fitted[0]


def sent(wled, ddp, pixels, **keys):
    strip = StripSettings(leds=len(pixels), order="GRBW"[: pixels.shape[1]])
    output = Wled(WledSettings(port=ddp.port, http_port=wled.port, **keys), strip)
    output.open()
    output.send(Frame(pixels, BeatState(), 0))
    output.close()
    return wait_for(lambda: ddp.frames)[0]


@pytest.mark.parametrize(
    ("controller", "drawn", "wanted"),
    [
        ({"lc": 1}, [30, 20, 10], [30, 20, 10]),
        ({"lc": 3}, [30, 20, 10], [20, 10, 0, 10]),
        ({"lc": 3, "auto_white": 1}, [20, 10, 0, 10], [30, 20, 10]),
        ({"lc": 3, "auto_white": 2}, [30, 20, 10], [30, 20, 10]),
        ({"lc": 1}, [20, 10, 0, 10], [30, 20, 10]),
    ],
)
def test_white_is_sent_only_to_a_controller_that_keeps_it(wled, ddp, controller, drawn, wanted):
    wled.set_up(**controller)
    assert sent(wled, ddp, np.full((90, len(drawn)), drawn, np.uint8)).tolist() == [wanted] * 90


def test_a_strip_that_is_stretched_stays_within_the_current_limit(wled, ddp):
    frame = sent(wled, ddp, np.full((30, 3), 255, np.uint8))
    assert len(frame) == 90
    assert 1900 < current_ma(frame) <= 2000


def test_a_range_of_its_own_is_sent_as_it_is(wled, ddp):
    assert len(sent(wled, ddp, np.ones((30, 3), np.uint8), leds=30)) == 30


@pytest.mark.parametrize(
    ("controller", "words"),
    [
        ({}, None),
        ({"live": {"en": False}}, None),
        ({"live": {"dmx": {"addr": 1}}}, None),
        ({"live": {"dmx": {"addr": 4}}}, "DMX start address"),
        ({"live": {"maxbri": False}}, "Force max brightness"),
        ({"live": {"no-gc": False}}, "gamma"),
        ({"live": {"mso": True}}, "main segment"),
        ({"live": {"offset": -3}}, "offset"),
        ({"live": {"rlm": False}}, None),
        ({"live": {"rlm": False}, "matrix": {"w": 8, "h": 4}}, "LED maps"),
        ({"maxpwr": 850}, "850 mA"),
    ],
)
def test_settings_that_spoil_the_light_are_named(wled, controller, words):
    wled.set_up(**controller)
    assert [words in warning for warning in warnings(wled)] == [True] * bool(words)


@pytest.mark.parametrize(
    "answer",
    [
        (404, "{}"),
        (302, ""),
        *((200, body) for body in ("<html>", "", "[]", "null", '{"leds": 5}', "[" * 99_999)),
        *((200, f'{{"leds": {{"count": {n}}}}}') for n in (0, -1, 1.5, "true", '"9"', 30_001)),
        (200, '{"leds": {"count": 9, "matrix": {"w": 999, "h": 999}}}'),
        (200, '{"leds": {"count": 9}, "pad": "' + "x" * 400_000 + '"}'),
    ],
    ids=lambda answer: f"{answer[0]} {answer[1][:40]}",
)
def test_nonsense_is_refused_by_name(wled, answer):
    wled.answers["/json/info"] = answer
    with pytest.raises(BeatlightError, match="does not answer as WLED does"):
        wled_api.ask_status("127.0.0.1", wled.port)


@pytest.mark.parametrize(
    "answer", [(401, ""), (200, "[1]"), (200, '{"hw": {"led": {"ins": [3]}}}')]
)
def test_settings_that_are_locked_or_odd_do_not_stop_the_light(wled, answer):
    wled.answers["/json/cfg"] = answer
    status = wled_api.ask_status("127.0.0.1", wled.port)
    assert wled_api.ask_setup("127.0.0.1", wled.port, status) == wled_api.Setup()


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("192.0.2.7", ("192.0.2.7", 80)),
        (" http://WLED-a1b2c3.local/#Colors", ("wled-a1b2c3.local", 80)),
        ("[::1]:8080", ("::1", 8080)),
        *((text, None) for text in ("", "a b", "a:0", "a:99999", "a:b", "https://a")),
    ],
)
def test_addresses(text, address):
    if address:
        assert (parse_wled_address(text).host, parse_wled_address(text).http_port) == address
    else:
        with pytest.raises(ValueError, match="use a name or an address"):
            parse_wled_address(text)


@pytest.mark.parametrize(
    ("text", "leds"),
    [
        ("outputs: [wled]", 3000),
        ("outputs: [wled, terminal, osc]", 3000),
        ("outputs: [wled, spi]", 60),
        ("outputs: [{type: wled, leds: 20}]", 60),
        ("{outputs: [wled], segments: [{leds: 20}]}", 60),
        ("outputs: [ddp]", 60),
    ],
)
def test_a_controller_shapes_the_strip_only_where_nothing_else_has(text, leds):
    strip = lights_of(parse_config(text))[0].with_shape([Segment(leds=3000)]).chain.strip
    assert strip.leds == leds
    assert strip.max_current_ma > strip.leds


@pytest.mark.parametrize("rows", [16, 100])
def test_a_controllers_matrix_is_a_true_one_in_plain_rows(rows):
    text = "{outputs: [wled], effect: ripple, strip: {max_current_ma: off}}"
    config = parse_config(text)
    light = lights_of(config)[0].with_shape([Segment(width=rows, height=rows)])
    picture = play(Renderer(config, [light]), [on_beat(0.3)])[0].reshape(rows, rows, 3)
    assert picture.max() > 20
    assert abs(picture - picture.transpose(1, 0, 2)).max() <= 1


@pytest.mark.parametrize("serpentine", [True, False])
def test_a_matrix_that_would_be_wired_twice_gets_a_warning(serpentine, caplog, wled, ddp):
    wled.set_up(count=64, matrix={"w": 8, "h": 8})
    fitted(wled.output(ddp) | {"width": 8, "height": 8, "serpentine": serpentine})
    assert ("scrambles" in caplog.text) == serpentine


@pytest.mark.live
def test_the_flag_alone_lights_a_matrix_with_a_bar(wled, ddp_on_its_usual_port, start):
    wled.set_up(count=128, matrix={"w": 16, "h": 8}, live={"maxbri": False})
    program = start("run", "--wled", f"127.0.0.1:{wled.port}", "--input", "demo")
    frames = ddp_on_its_usual_port.frames
    wait_for(lambda: frames and frames[-1].max() > 100)
    rows = max(frames[-10:], key=np.max).reshape(8, 16, 3)
    assert np.ptp(rows, axis=0).max() <= 1  # dithering
    assert program.stop() == 0
    assert program.stderr.count("\n") == program.stderr.count("Force max brightness") == 1


@pytest.mark.live
def test_a_controller_that_is_off_or_restarts_is_picked_up(wled, ddp, start):
    wled.switch_off()
    program = start(
        "run", "--input", "demo", config={"outputs": [wled.output(ddp) | {"poll_s": 0.2}]}
    )
    wait_for(lambda: "trying again" in program.stderr)
    wled.switch_on()
    wait_for(lambda: ddp.frames and len(ddp.frames[-1]) == 90 and ddp.frames[-1].any())
    wled.switch_off()
    wait_for(lambda: "no longer answers" in program.stderr)
    wled.set_up(count=33, lc=3)
    wled.switch_on()
    wait_for(lambda: ddp.frames[-1].shape == (33, 4) and ddp.frames[-1].any())
    assert program.stop() == 0


def test_something_that_is_no_wled_ends_the_run_with_one_line(wled):
    wled.answers["/json/info"] = 200, "<html>"
    result = beatlight(
        "run", "--wled", f"127.0.0.1:{wled.port}", "--input", "demo", "--duration", 20
    )
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)


@pytest.mark.live
def test_release_sends_only_while_there_is_music(ddp, start, tmp_path):
    silence = np.zeros(2 * music.RATE)
    audio = np.concatenate([silence, music.groove(128, 5), *[silence] * 4])
    soundfile.write(tmp_path / "a.wav", audio, music.RATE)
    began = time.monotonic()
    program = start(
        "run", "--input", tmp_path / "a.wav", config={"idle": "release", "outputs": [ddp.output]}
    )
    assert program.process.wait(40) == 0
    assert ddp.times[0] > began + 2
    assert ddp.times[-1] < time.monotonic() - 2
    assert np.max(ddp.frames) > 100
    assert not ddp.frames[-1].any()


def with_outputs(wled, *outputs):
    wled.answers["/json/cfg"] = 200, json.dumps({"hw": {"led": {"ins": outputs}}})


def test_white_is_decided_for_each_of_its_outputs(wled, ddp):
    wled.set_up(count=4, lc=3)
    with_outputs(wled, {"start": 0, "len": 3, "type": 22}, {"start": 3, "len": 1, "type": 30})
    frame = sent(wled, ddp, np.full((4, 3), 9, np.uint8))
    assert frame.tolist() == [[9, 9, 9, 0]] * 3 + [[0, 0, 0, 9]]


def test_its_longest_output_gives_its_rate_and_its_delay(wled, ddp):
    wled.set_up(count=1100)
    with_outputs(
        wled, {"start": 0, "len": 1000, "type": 22}, {"start": 1000, "len": 100, "type": 22}
    )
    light, delay_s = fitted(wled.output(ddp))
    assert (light.leds, light.chain.strip.fps, delay_s) == (1100, 33, pytest.approx(0.03))
    assert fitted(wled.output(ddp) | {"latency_ms": 80}).delay_s == 0.08


def test_a_strip_after_the_matrix_is_lit_too(wled, ddp):
    wled.set_up(count=94, matrix={"w": 8, "h": 8})
    matrix, strip = fitted(wled.output(ddp)).light.chain.segments
    assert (matrix.width, matrix.height, strip.leds) == (8, 8, 30)


def test_a_live_override_is_named(wled):
    wled.answers["/json/state"] = 200, '{"lor": 2}'
    assert "live override" in warnings(wled)[0]


@pytest.mark.parametrize("poll_s", [0, 0.02])
def test_its_settings_are_read_once_and_after_a_restart_and_a_miss_keeps_them(wled, ddp, poll_s):
    wled.set_up(lc=3)
    info = json.loads(wled.answers["/json/info"][1])
    wled.answers["/json/info"] = 200, json.dumps(info | {"uptime": 500})
    output = Wled(WledSettings(port=ddp.port, http_port=wled.port, poll_s=poll_s), StripSettings())
    output.open()
    if poll_s:
        wait_for(lambda: wled.asked.count("/json/info") > 5)
        assert wled.asked.count("/json/cfg") == 1
        wled.answers |= {"/json/info": (200, json.dumps(info)), "/json/cfg": (503, "")}
        wait_for(lambda: wled.asked.count("/json/cfg") > 2)
    else:
        time.sleep(0.2)
        assert wled.asked.count("/json/info") == 1
    output.send(Frame(np.ones((90, 3), np.uint8), BeatState(), 0))
    output.close()
    assert wait_for(lambda: ddp.frames)[0].shape == (90, 4)

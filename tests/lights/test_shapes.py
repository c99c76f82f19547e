"""Matrices, rings and maps, from the settings to the LEDs."""

import json
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.config import dump_config, load_config, parse_config
from beatlight.control.changes import patched
from beatlight.control.saving import updated_file
from beatlight.errors import UsageError
from beatlight.lights.maps import MapError, map_points
from beatlight.lights.view import View
from tests.support.light import on_beat, play, settings, steady

STATES = steady(1.2, fps=10)
# In plain rows from the top left, a matrix of 3 by 2 has the LEDs 0 1 2 above 3 4 5.
SMALL = {"width": 3, "height": 2}
SERPENTINE_POINTS = [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]]


def frames(leds, segment, effect="wave", states=STATES, **strip):
    return play(settings(effect, {"leds": leds, **strip}, segments=[segment]), states)


def wiring(segment):
    """Which LED hangs at each position."""
    points = parse_config(json.dumps({"segments": [segment]})).segments[0].points().astype(int)
    grid = np.full(points.max(axis=0)[::-1] + 1, -1)
    grid[points[:, 1], points[:, 0]] = range(len(points))
    return grid.tolist()


@pytest.fixture
def mapped(tmp_path):
    """Loads settings that name a map beside them, from another folder."""

    def load(content, keys=""):
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        (tmp_path / "My map.json").write_bytes(data)
        (tmp_path / "a.yaml").write_text(f"segments:\n  - map: My map.json\n    {keys}\n")
        return load_config(tmp_path / "a.yaml")

    return load


@pytest.mark.parametrize(
    ("keys", "grid"),
    [
        ({}, [[0, 1, 2], [3, 4, 5]]),
        ({"serpentine": True}, [[0, 1, 2], [5, 4, 3]]),
        ({"corner": "top-right"}, [[2, 1, 0], [5, 4, 3]]),
        ({"corner": "Bottom left", "serpentine": True}, [[5, 4, 3], [0, 1, 2]]),
        ({"wiring": "columns"}, [[0, 2, 4], [1, 3, 5]]),
        ({"wiring": "columns", "serpentine": True}, [[0, 3, 4], [1, 2, 5]]),
        ({"wiring": "columns", "corner": "bottom-right"}, [[5, 3, 1], [4, 2, 0]]),
        (
            {"serpentine": True, "panels": [{"x": 3}, {"corner": "bottom-right"}]},
            [[9, 10, 11, 0, 1, 2], [8, 7, 6, 5, 4, 3]],
        ),
        ({"panels": [{}, {"y": 2, "width": 1, "height": 1}]}, [[0, 1, 2], [3, 4, 5], [6, -1, -1]]),
    ],
)
def test_a_matrix_is_wired_as_its_keys_say(keys, grid):
    assert wiring(SMALL | keys) == grid


@given(
    st.integers(1, 9),
    st.integers(1, 9),
    st.sampled_from(["top-left", "top-right", "bottom-left", "bottom-right"]),
    st.sampled_from(["rows", "columns"]),
    st.booleans(),
    st.sampled_from(["wave", "ripple", "torch"]),
)
def test_the_picture_is_the_same_however_it_is_wired(width, height, corner, way, snake, effect):
    plain = {"width": width, "height": height}
    wired = plain | {"corner": corner, "wiring": way, "serpentine": snake}
    picture = frames(width * height, wired, effect)[:, np.ravel(wiring(wired))]
    assert np.array_equal(picture, frames(width * height, plain, effect))


def test_the_wave_crosses_a_matrix_along_its_longer_side():
    line = frames(20, {})
    wide = frames(100, {"width": 20, "height": 5}).reshape(-1, 5, 20, 3)
    tall = frames(100, {"width": 5, "height": 20}).reshape(-1, 20, 5, 3)
    assert np.all(wide == line[:, None])
    assert np.all(tall == line[:, ::-1, None])


def test_reverse_and_mirror_work_along_the_longer_side():
    def row(**keys):
        return frames(200, {"width": 40, "height": 5, **keys})[:, :40]

    assert np.array_equal(row(reverse=True), frames(40, {"reverse": True}))
    assert np.array_equal(row(mirror=True), frames(40, {"mirror": True}))


def test_ripples_are_round_on_a_matrix_that_is_not_square():
    effect = {"name": "ripple", "palette": "white"}
    picture = frames(61 * 41, {"width": 61, "height": 41}, effect, [on_beat(0.2)])[0, :, 0]
    y, x = np.nonzero(picture.reshape(41, 61) > 220)
    radii = np.hypot(x - 30, y - 20)
    assert np.ptp(x) == np.ptp(y) > 15
    assert np.ptp(radii) < 5


def test_on_a_ring_the_wave_goes_round_and_a_ripple_runs_down_both_sides():
    assert np.array_equal(frames(24, {"ring": True}), frames(24, {}))
    ripples = frames(24, {"ring": True}, "ripple")
    assert abs(ripples[:, 1:] - ripples[:, :0:-1]).max() <= 1


@pytest.mark.parametrize(
    ("text", "leds"),
    [
        ("segments: [{width: 16, height: 16, serpentine: true}]", 256),
        ("{strip: {brightness: 1, leds: }, segments: [{width: 8, height: 4}]}", 32),
        ("{strip: {leds: 300}, segments: [{width: 16, height: 16}, {}]}", 300),
        ("segments: [{start: 100, ring: true, leds: 24}, {start: 0, leds: 90}]", 124),
        ("segments: [{ring: true}]", 60),
        ("segments: [{leds: 20}]", 60),
    ],
)
def test_shapes_give_the_strip_its_length_unless_the_settings_do(text, leds):
    assert parse_config(text).strip.leds == leds


@pytest.mark.parametrize(
    ("segment", "message"),
    [
        ("{width: 16}", r"\[0\].width: a matrix needs a width and a height"),
        ("{serpentine: true}", "serpentine: a matrix needs"),
        ("{width: 16, height: 16}", "past the strip's 100 LEDs; raise strip.leds to 256"),
        ("{width: 4, height: 4, leds: 15}", "leds: its shape has 16 LEDs"),
        ("{width: 30000, height: 30000}", "900000000 LEDs; use up to 30000"),
        ("{width: 4, height: 4, ring: true}", "width: does not go with a ring"),
        ("{map: a.json, serpentine: true}", "serpentine: does not go with a map"),
        ("{width: 4, height: 4, corner: left}", "use .*top-right"),
        ("{width: 4, height: 4, panels: [{}, {x: 1}]}", r"panels\[1\]: overlaps .*{x: 4, y: 0}"),
        ("{map: none.json}", r"map: none.json cannot be read \(No such file"),
        ('{map: "a\\0\\e[2J"}', r"map: a\\x1b\[2J cannot be read"),
        ("{map: .}", "is not a file"),
    ],
)
def test_a_mistake_gets_its_line_and_its_mend(segment, message):
    with pytest.raises(UsageError, match=f"line 2: segments.*{message}"):
        parse_config(f"strip: {{leds: 100}}\nsegments: [{segment}]")


def test_a_matrix_too_large_for_the_default_supply_says_so():
    with pytest.raises(UsageError, match=r"strip\.max_current_ma: 4096 LEDs draw"):
        parse_config("segments: [{width: 64, height: 64}]")


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (SERPENTINE_POINTS, ""),
        ([[25 * x - 300, 25 * y + 0.5, 7] for x, y in SERPENTINE_POINTS], "leds: 6"),
        (json.dumps(SERPENTINE_POINTS, indent=2).replace("\n", "\r\n").encode("utf-8-sig"), ""),
        (json.dumps(SERPENTINE_POINTS).encode("utf-16"), ""),
        (b"[ // top\n[0,0], [1,0], [2,0],\n[2,1], [1,1], [0,1],\n]", ""),
        ({"n": "http://a", "width": 3, "height": 2, "map": [0, 1, 2, 5, 4, 3]}, ""),
        ({"height": 2, "map": [0, 1, 2, 5, 4, 3]}, ""),
        ({"map": [0, 1, 2, 5, 4, 3]}, "width: 3"),
    ],
)
def test_a_map_of_a_matrix_shows_what_the_matrix_does(mapped, content, keys):
    matrix = parse_config("segments: [{width: 3, height: 2, serpentine: true}]")
    assert np.array_equal(play(mapped(content, keys), STATES), play(matrix, STATES))


def test_leds_that_a_ledmap_leaves_out_are_dark_and_not_pictured(mapped):
    config = mapped({"width": 3, "map": [-1, 0, -1, 4, 3, 1]})
    pixels = play(config, steady(1))
    assert pixels.any(axis=(0, 2)).tolist() == [True, True, False, True, True]
    dots = View(config.strip, config.segments, 10).figures[0].dots
    assert dots.tolist() == [[1.5, 0.5], [0.5, 1.5], [1.5, 1.5], [2.5, 1.5]]


def test_a_map_along_one_line_keeps_its_gaps(mapped):
    kept = [0, 1, 2, 10, 19, 18]
    config = mapped([[x, 3] for x in kept], "effect: {name: wave, width: 0.25}")
    whole = play(parse_config("{strip: {leds: 20}, effect: {name: wave, width: 0.25}}"), STATES)
    assert abs(play(config, STATES) - whole[:, kept]).max() <= 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is not JSON"),
        (b"[[0, 0],\n[1 1]]", "is not JSON at its line 2"),
        (b"function (pixelCount) {\n}", "is a program"),
        (b"[" * 100_000, "is not a map"),
        (b"[[" + b"9" * 5000 + b", 0]]", "is not a map"),
        (b"[[0, 0], [NaN, 1]]", "no position for LED 1"),
        (b" " * 4_000_001, "larger than 4 MB"),
        ([], "has 0 LEDs"),
        ([[0, 0]] * 30_001, "has 30001 LEDs; use 1 to 30000"),
        ([[0, "one"]], "no position for LED 0"),
        ([[0, "nan"]], "no position for LED 0"),
        ([[0, True]], "no position for LED 0"),
        (b"[[" + b"9" * 400 + b", 0]]", "no position for LED 0"),
        ({"map": [0, 1.5]}, "no LED's number at entry 1"),
        ({"leds": []}, "is not a map"),
        ({"map": [-1]}, "names no LED"),
        ({"map": [0, 30_000]}, "no LED's number at entry 1"),
        ({"map": [0], "width": 0}, '"width" that is not allowed'),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_map_is_named_with_what_is_wrong(mapped, content, message):
    with pytest.raises(UsageError, match=rf"line 2: segments\[0\].map: .*My map.json .*{message}"):
        mapped(content)


@pytest.mark.parametrize("written", [str, float, lambda number: f" {number:.1f}"])
def test_a_maps_numbers_may_be_quoted_or_have_a_point(written):
    def maps(number):
        yield [[number(x), number(y)] for x, y in [(0, 0), (3, -1), (10, 2)]]
        for side in "width", "height":
            yield {side: number(3), "map": [number(led) for led in (-1, 0, -1, 3, 2, 1)]}

    for clean, saved in zip(maps(int), maps(written), strict=True):
        assert np.array_equal(map_points(json.dumps(clean)), map_points(json.dumps(saved)))


def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(UsageError, match="is not a file"):
        parse_config("segments: [{map: pipe}]", tmp_path / "a.yaml")


@given(st.recursive(st.integers() | st.floats() | st.none(), st.lists), st.booleans())
def test_any_json_is_a_map_or_is_refused(content, is_wled):
    try:
        points = map_points(json.dumps({"map": content} if is_wled else content))
    except MapError:
        return
    assert points.shape[1] == 2
    assert np.isfinite(points).any()


def test_settings_with_a_map_can_be_printed_saved_and_reloaded(mapped, tmp_path):
    config, path = mapped(SERPENTINE_POINTS), tmp_path / "a.yaml"
    assert parse_config(dump_config(config), path) == config
    changed = patched(config, {"latency_ms": 20}, config.tempo)
    assert updated_file(path, changed, ["latency_ms"]) == path.read_bytes() + b"latency_ms: 20\n"
    assert mapped(SERPENTINE_POINTS[::-1]) != config


def test_one_lit_led_survives_in_the_picture_of_a_large_matrix():
    config = settings(strip={"leds": 20_000}, segments=[{"width": 200, "height": 100}])
    pixels = np.zeros((20_000, 3), np.uint8)
    pixels[51 * 200 + 151] = 255
    view = View(config.strip, config.segments, 10, most_across=20)
    (figure,), (colours,) = view.figures, view.rows(pixels)
    assert (figure.width, figure.height, figure.is_grid) == (20, 10, True)
    assert figure.dots[colours.any(axis=1)].tolist() == [[15.5, 5.5]]

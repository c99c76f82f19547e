"""What each kind of channel is sent."""

import numpy as np
import pytest

from tests.support.light import flashes_a_second, on_beat, steady
from tests.support.profiles import (
    DIMMER,
    PAR,
    RGB,
    SHUTTER,
    WHEEL,
    lamp_of,
    profile_text,
    ranges,
    rig,
    shown,
    write_profile,
)

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


def presets(*names):
    return {f"{name} {number}": f"Intensity{name}" for number, name in enumerate(names)}


def test_a_par_has_its_shutter_open_its_shows_off_and_its_dimmer_down_in_the_dark(tmp_path):
    lamp = lamp_of(tmp_path, PAR)
    assert shown(lamp, (200, 100, 1)) == [200, 100, 1, 47, 255, 0]
    assert shown(lamp, BLACK) == [0, 0, 0, 47, 0, 0]


@pytest.mark.parametrize(
    ("colour", "levels"),
    [
        (RED, [255, 0, 0, 0, 0, 0]),
        (BLUE, [0, 0, 255, 0, 0, 0]),
        ((255, 0, 255), [255, 0, 255, 0, 0, 0]),
        ((200, 200, 200), [0, 0, 0, 200, 0, 0]),
        ((255, 55, 55), [200, 0, 0, 55, 0, 0]),
        ((200, 90, 0), [0, 0, 0, 0, 200, 0]),
        ((100, 0, 200), [100, 0, 200, 0, 0, 200]),
    ],
)
def test_white_amber_and_uv_join_in_where_the_colour_has_them(tmp_path, colour, levels):
    assert shown(lamp_of(tmp_path, RGB | presets("White", "Amber", "UV")), colour) == levels


def test_cmy_takes_colour_away_and_waits_in_the_dark(tmp_path):
    lamp = lamp_of(tmp_path, presets("Cyan", "Magenta", "Yellow") | DIMMER | {"Wheel": WHEEL})
    assert shown(lamp, (100, 20, 0)) == [0, 204, 255, 100, 0]
    assert shown(lamp, BLACK) == [0, 204, 255, 0, 0]


def test_hue_and_saturation(tmp_path):
    lamp = lamp_of(tmp_path, presets("Hue", "Saturation", "Value"))
    assert shown(lamp, (0, 0, 90)) == [170, 255, 90]


def test_a_lamp_of_one_colour_follows_the_brightest(tmp_path):
    assert shown(lamp_of(tmp_path, presets("UV") | DIMMER), (0, 90, 30)) == [90, 255]


def test_fine_channels_need_not_follow_their_coarse_ones(tmp_path):
    fine = presets("Cyan", "Magenta", "Yellow", "Dimmer", "DimmerFine", "MagentaFine")
    levels = shown(lamp_of(tmp_path, fine), (128, 32, 0))
    assert (levels[1] * 256 + levels[5], levels[3:5]) == (round(0.75 * 65535), [128, 128])


@pytest.mark.parametrize(
    ("heads", "levels"),
    [
        ((), [255, 0, 0, 0, 0, 9, 255]),
        ([(3, 4, 5), (0, 1, 2), range(7)], [0, 0, 9, 255, 0, 0, 255]),
        ([(0, 3), (1, 4), (2, 5)], [255, 0, 0, 0, 0, 9, 255]),
    ],
)
def test_each_head_of_a_bar_has_its_own_colour(tmp_path, heads, levels):
    lamp = lamp_of(tmp_path, presets(*["Red", "Green", "Blue"] * 2) | DIMMER, heads=heads)
    assert shown(lamp, RED, (0, 0, 9)) == levels


def test_each_channel_of_a_dimmer_pack_is_a_lamp(tmp_path):
    assert shown(lamp_of(tmp_path, presets("Dimmer", "Dimmer")), RED, (0, 9, 0)) == [255, 9]


@pytest.mark.parametrize(
    ("name", "channel", "level"),
    [
        ("Strobe", "ShutterStrobeSlowFast", 0),
        ("Strobe", ranges("Shutter", (0, "No strobe"), (10, "Strobe")), 0),
        ("Strobe", ranges("Shutter", (0, "LED off"), (32, "Strobe"), (64, "LED on")), 159),
        ("Strobe", ranges("Shutter", (0, "Strobe 1-20 Hz"), (250, "Strobe off")), 252),
        (
            "Strobe",
            ranges("Shutter", (0, "Closed"), (8, "Slow open, fast close"), (250, "Open")),
            252,
        ),
        ("Strobe LEDs", ranges("Shutter", (0, "Strobe LEDs off"), (5, "Strobe LEDs on")), 0),
        ("Control", ranges("Maintenance", (0, "Lamp off"), (10, "Idle"), (21, "Reset")), 15),
        ("Control", ranges("Maintenance", (0, "Hold", "ResetAll"), (10, "No function")), 132),
        ("Control", ranges("Maintenance", (0, "No function"), (10, "Lamp on")), 0),
        ("Control", ranges("Maintenance", (0, "Reset fan"), (10, "Fans off")), 0),
        ("Mode", ranges("Effect", (0, "Sound active"), (100, "Manual control")), 177),
        ("Mode", ranges("Effect", (0, "Blackout"), (10, "RGB mode"), (21, "Auto")), 15),
        ("Macros", ranges("Colour", (0, "Blackout"), (10, "Open white"), (21, "Red")), 0),
        ("Gobo", ranges("Gobo", (0, "Closed"), (10, "Star"), (20, "Open")), 137),
        ("Speed", "SpeedPanTiltFastSlow", 0),
        ("Speed", "SpeedPanTiltSlowFast", 255),
        ("Pan/tilt speed", ranges("Speed", (0, "Slow to fast"), (250, "Blackout on move")), 249),
        ("Iris", "ShutterIrisMinToMax", 255),
        ("Endless pan", ranges("Pan", (0, "Stop"), (10, "Clockwise")), 0),
        ("Dimmer curve", ranges("Intensity", (0, "Linear"), (10, "Square")), 0),
        ("Red laser", "IntensityRed", 0),
        ("Laser", ranges("Effect", (0, "Red and green"), (200, "Laser off")), 227),
        ("Fog", ranges("Intensity", (0, "Off"), (10, "Output 0-100%")), 0),
    ],
)
def test_a_channel_that_the_show_has_no_use_for_stays_safe(tmp_path, name, channel, level):
    lamp = lamp_of(tmp_path, RGB | {name: channel})
    assert [shown(lamp, colour)[3] for colour in (RED, (255,) * 3, BLACK)] == [level] * 3


def test_a_profiles_default_is_kept_only_if_it_is_safe(tmp_path):
    channels = RGB | {'Zoom" Default="90': "BeamZoomSmallBig", 'Shutter" Default="99': SHUTTER}
    path = tmp_path / "lamp.qxf"
    path.write_text(profile_text(channels, modes={"Full": [*RGB, "Zoom", "Shutter"]}), "utf-8")
    assert shown(rig(tmp_path, {"profile": path.name}).lights[0].lamp(), RED)[3:] == [90, 47]


@pytest.mark.parametrize("group", ["Intensity", "Shutter"])
@pytest.mark.parametrize(("words", "lit"), [("Dimmer", [8, 134]), ("Dimmer 100% to 0%", [134, 8])])
def test_a_dimmer_never_reaches_the_strobe_on_its_channel(tmp_path, group, words, lit):
    both = ranges(group, (0, "Closed"), (8, words), (135, "Strobe"), (240, "Open"))
    lamp = lamp_of(tmp_path, {"Dimmer and strobe": both})
    assert [shown(lamp, (level, 0, 0))[0] for level in (0, 1, 255)] == [0, *lit]


def test_a_shutter_stands_in_for_a_dimmer_and_makes_no_flash_of_a_ripple(tmp_path):
    lamp = lamp_of(tmp_path, {"Shutter": SHUTTER})
    levels = [shown(lamp, (level, 0, 0))[0] for level in (10, 30, 40, 20, 40, 10, 0)]
    assert levels == [0, 0, 47, 47, 47, 47, 0]


@pytest.mark.parametrize("channels", [DIMMER, DIMMER | {"Wheel": WHEEL}, {"Shutter": SHUTTER}])
def test_a_lamp_that_cannot_show_blue_makes_no_strobe_of_a_blue_flicker(tmp_path, channels):
    lamp, states = lamp_of(tmp_path, channels), steady(3, fps=20)
    blues = np.array([[(0, 0, 150 * (step % 2))] for step in range(len(states))])
    levels = [shown(lamp, *blue, state=it)[0] for blue, it in zip(blues, states, strict=True)]
    times = [state.time for state in states]
    assert flashes_a_second(times, blues) == 0, "so the show's own guard lets it through"
    assert flashes_a_second(times, np.array([[(level,) * 3] for level in levels])) == 3


def test_a_lamp_with_only_colours_is_put_out_by_its_dark_one(tmp_path):
    colours = ranges("Colour", (0, "Blackout"), (10, "Red"), (21, "Blue"), (32, "Auto"))
    lamp = lamp_of(tmp_path, {"Colour": colours})
    assert [shown(lamp, colour) for colour in (BLUE, BLACK, BLUE)] == [[26], [0], [26]]


def test_a_resting_level_may_change_what_another_channel_means(tmp_path):
    alias = '<Alias Mode="Full" Channel="Spare" With="Blue"/>'
    mode = ranges("Effect", (0, "RGB mode"), (99, "Auto")).replace("RGB mode", "RGB mode" + alias)
    channels = RGB | {"Mode": mode, "Spare": "NoFunction"}
    path = write_profile(tmp_path, "x", channels, modes={"Full": ["Mode", "Red", "Green", "Spare"]})
    assert shown(rig(tmp_path, {"profile": path}).lights[0].lamp(), BLUE) == [0, 0, 0, 255]


@pytest.mark.parametrize(("colour", "level"), [(RED, 14), (GREEN, 24), (BLUE, 34), ((9,) * 3, 4)])
def test_a_wheel_takes_the_middle_of_the_nearest_slot(tmp_path, colour, level):
    assert shown(lamp_of(tmp_path, {"Wheel": WHEEL} | DIMMER), colour) == [level, max(colour)]


def test_a_wheel_turns_only_as_a_phrase_begins(tmp_path):
    lamp, chance = lamp_of(tmp_path, {"Wheel": WHEEL} | DIMMER), np.random.default_rng(0)
    states, levels = steady(50, fps=10), []
    for state in states:
        usual = (RED, BLUE, GREEN, RED)[int((state.beats + 28) // 32) % 4]
        colour = usual if chance.random() < 0.8 or not levels else (255, 255, 255)
        levels.append(shown(lamp, colour, state=state)[0])
    turns = [states[step + 1].beats for step in np.flatnonzero(np.diff(levels))]
    assert (turns, list(dict.fromkeys(levels))) == (pytest.approx([32, 64, 96]), [14, 34, 24])


def test_without_a_beat_a_wheel_follows_but_does_not_rattle(tmp_path):
    lamp = lamp_of(tmp_path, {"Wheel": WHEEL} | DIMMER)
    colours = [RED, GREEN, BLUE, GREEN, RED, RED, BLUE]
    states = [on_beat(2 * second, locked=False) for second in range(7)]
    levels = [shown(lamp, it, state=state)[0] for it, state in zip(colours, states, strict=True)]
    assert levels == [14, 14, 14, 24, 24, 24, 34]

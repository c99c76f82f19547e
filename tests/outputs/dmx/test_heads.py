"""Where moving heads are sent."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from beatlight.config.room import lights_of
from beatlight.outputs.base import Frame
from beatlight.outputs.dmx.desk import Desk
from beatlight.outputs.dmx.profiles.heads import LEAD_S
from tests.support.light import on_beat, steady
from tests.support.profiles import SPOT, lamp_of, rig, shown, write_profile

FPS, WHITE = 20, np.full((1, 3), 255, np.uint8)
LIMITS = {"pan": [180, 360], "tilt": [60, 120]}
CHORUS, VERSE, BREAK = {"energy": 0.9}, {"energy": 0.2}, {"section": "break"}


def sent(lamp, states, is_mirrored=False):
    """Returns the degrees of pan and of tilt, and the dimmer, in each frame."""
    levels = np.array([list(lamp.levels(WHITE, it, it.time, is_mirrored)) for it in states])
    degrees = (levels[:, :2] * 256 + levels[:, 2:4]) / 65535 * (540, 270)
    return *degrees.T, levels[:, 5]


def test_a_head_with_no_limits_is_lit_and_still(tmp_path):
    lamp = lamp_of(tmp_path, SPOT)
    levels = {tuple(shown(lamp, WHITE[0], state=state)) for state in steady(4, fps=5, **CHORUS)}
    assert levels == {(128, 128, 0, 0, 4, 255)}


def test_a_head_is_dark_until_it_must_be_inside_its_limits_and_after_a_silence(tmp_path):
    lamp = lamp_of(tmp_path, SPOT, pan=[0, 180], degrees_per_s=100)
    states = steady(6, fps=FPS) + steady(20, fps=FPS)[14 * FPS :]
    pan, _, dimmer = sent(lamp, states)
    for start in 0, 6 * FPS:
        travelling = slice(start, start + round(4.5 * FPS))  # from 540 degrees to 90
        assert not dimmer[travelling].any()
        assert pan[travelling] == pytest.approx(90, abs=0.01)
        assert dimmer[start + 5 * FPS] == 255


@pytest.mark.parametrize(
    ("bpm", "meter", "bars"), [(128, 4, 2), (70, 4, 1), (174, 4, 4), (90, 3, 2)]
)
def test_a_sweep_turns_on_a_downbeat_and_is_sent_early(tmp_path, bpm, meter, bars):
    bar_s = meter * 60 / bpm
    states = steady(17 * bar_s, bpm, 50, meter, **CHORUS)
    pan, _, _ = sent(lamp_of(tmp_path, SPOT, **LIMITS), states)
    peaks = 1 + np.flatnonzero((pan[1:-1] > pan[:-2]) & (pan[1:-1] >= pan[2:]))
    arrivals_s = [states[peak].time + LEAD_S for peak in peaks if states[peak].time > 7 * bar_s]
    assert arrivals_s == pytest.approx(
        np.arange(7 // bars * bars + bars, 18, bars) * bar_s, abs=0.03
    )


def test_it_is_slow_in_a_break_and_wide_in_a_chorus(tmp_path):
    pans = [
        sent(lamp_of(tmp_path, SPOT, **LIMITS), steady(30, 128, FPS, **part))[0][10 * FPS :]
        for part in (BREAK, VERSE, CHORUS)
    ]
    assert [np.ptp(pan) for pan in pans] == pytest.approx([53, 91, 152], abs=2)
    assert [abs(np.diff(pan)).max() * FPS for pan in pans] == pytest.approx([11, 38, 127], abs=2)


def test_it_speeds_up_at_once_for_a_drop_that_is_heard_late_in_its_beat(tmp_path):
    heard = 16 * FPS + 8  # 0.4 s after a downbeat, with the next one 1.6 s away
    states = steady(17.5, fps=FPS, **BREAK)[:heard]
    states += steady(17.5, fps=FPS, section="drop", **CHORUS)[heard:]
    pan, _, _ = sent(lamp_of(tmp_path, SPOT, **LIMITS), states)
    speeds = abs(np.diff(pan)) * FPS
    assert speeds[heard - FPS : heard - 1].max() < 40
    assert speeds[heard:].max() > 100


def test_without_a_beat_it_comes_slowly_to_rest_in_the_middle(tmp_path):
    states = steady(20, fps=FPS, **CHORUS)
    states[8 * FPS :] = [replace(state, locked=False) for state in states[8 * FPS :]]
    pan, tilt, _ = sent(lamp_of(tmp_path, SPOT, **LIMITS), states)
    assert 10 < abs(np.diff(pan[8 * FPS :])).max() * FPS < 16
    assert (pan[-1], tilt[-1]) == pytest.approx((270, 90), abs=0.01)


def test_a_head_that_is_switched_off_does_not_move(tmp_path):
    head = {"profile": write_profile(tmp_path, "spot", SPOT), "enabled": False, **LIMITS}
    [light], desk = rig(tmp_path, head).lights, Desk(lamp_channels=0)
    frames = (Frame(0 * WHITE, state, state.time) for state in steady(6, fps=FPS, **CHORUS))
    assert len({desk.levels(frame, light)[0] for frame in frames}) == 1


def test_a_mirrored_head_pans_the_other_way_and_tilts_alike(tmp_path):
    states = steady(20, fps=FPS, **CHORUS)
    left, right = (sent(lamp_of(tmp_path, SPOT, **LIMITS), states, it) for it in (False, True))
    assert left[0] - 270 == pytest.approx(270 - right[0], abs=0.02)
    assert left[1] == pytest.approx(right[1])


@pytest.mark.parametrize(
    ("heads", "are_mirrored"),
    [
        ([{"at": [x, 2]} for x in (9, 0, 1, 7)], [True, False, False, True]),
        ([{}, {}, {}], [False, True, False]),
        ([{"at": [0, 2], "reverse": True}, {"at": [3, 2], "reverse": True}], [True, False]),
    ],
)
def test_the_heads_on_the_right_are_the_mirrored_ones(tmp_path, heads, are_mirrored):
    usual = {"profile": write_profile(tmp_path, "spot", SPOT), **LIMITS}
    config = rig(tmp_path, *(usual | {"address": 1 + 6 * n} | it for n, it in enumerate(heads)))
    assert [light.output.is_mirrored for light in lights_of(config)] == are_mirrored


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(
    st.lists(st.floats(0, 540), min_size=2, max_size=2).filter(lambda it: abs(it[0] - it[1]) > 3),
    st.floats(100, 720),
    st.booleans(),
    st.randoms(use_true_random=False),
)
def test_no_music_takes_it_past_its_limits_or_its_speed(tmp_path, pan, speed, is_fine, chance):
    channels = SPOT if is_fine else SPOT | {"Pan fine": "NoFunction"}
    lamp, states = lamp_of(tmp_path, channels, pan=pan, degrees_per_s=speed), []
    for _ in range(12):  # each a second long, with another count, tempo and part
        beats, bpm, meter = chance.uniform(0, 99), chance.uniform(40, 300), chance.choice([3, 4])
        fields = chance.choice(
            [CHORUS, CHORUS, VERSE, BREAK, {"section": "drop"}, {"locked": False}]
        )
        for step in range(FPS):
            state = on_beat(beats + step / FPS * bpm / 60, bpm, meter, **fields)
            states.append(replace(state, time=len(states) / FPS))
    degrees, _, _ = sent(lamp, states)
    if not is_fine:
        degrees *= 257 / 256
    assert min(pan) - 1e-9 <= degrees.min() <= degrees.max() <= max(pan) + 1e-9
    assert abs(np.diff(degrees)).max() <= speed / FPS + 540 / (65535 if is_fine else 255) + 1e-9

"""What each effect promises. At 120 BPM and 60 frames a second a beat is 30 frames."""

import numpy as np
import pytest

from beatlight.effects.arranging import EFFECTS
from beatlight.effects.drawing.palettes import PALETTES
from beatlight.tracking import BeatState
from beatlight.tracking.bands import BAND_CENTRES_HZ
from tests.support.light import ON_THE_BEAT, on_beat, play, settings, steady

WITH_EDGES = ["sparks", "stars", "fill", "rain"]
NAMES = [kind().name for kind in EFFECTS]


def white(name, **keys):
    return {"name": name, "palette": "white", **keys}


def levels(effect, states, **strip):
    return play(settings(effect, strip), states).max(axis=2)


def middle(row):
    return np.flatnonzero(row == row.max()).mean()


@pytest.mark.parametrize("travel_beats", [1, 2])
def test_the_wave_leaves_on_every_second_beat_at_constant_speed(travel_beats):
    frames = levels(white("wave", shift=0, travel_beats=travel_beats), steady(3))
    for start in 0, 60, 120:
        for step in range(0, 30 * travel_beats - 10, 3):
            crest = middle(frames[start + step, :90])
            assert crest == pytest.approx(step * 100 / 30 / travel_beats, abs=0.6)
        if start < 120:
            assert frames[start + 30 * travel_beats, -1] == 255


def test_the_wave_runs_out_before_the_next():
    assert levels("wave", steady(1))[45].max() == 0


def test_the_wave_has_a_red_and_a_blue_edge_equally_far_from_the_crest():
    red, green, blue = play(settings("wave"), [on_beat(0.5)])[0].T
    assert (middle(red), middle(blue), green.max()) == (54, 46, 0)
    assert red[44] == red[64] == round(255 * np.exp(-0.5))


def test_the_wave_moves_between_leds():
    states = [on_beat(0.4 + n / 200) for n in range(40)]
    frames = levels(white("wave"), states, leds=8)
    assert np.all(np.diff(frames @ np.arange(8) / frames.sum(axis=1)) > 0)


def test_the_wave_starts_once_a_bar_in_a_waltz():
    feet = levels(white("wave", shift=0), steady(3, meter=3))[::30, 0]
    assert feet.tolist() == [255, 0, 0, 255, 0, 0]


def test_the_pulse_lights_the_whole_strip_on_each_beat_and_decays():
    frames = levels(white("pulse"), steady(2))
    assert np.all(frames == frames[:, :1])
    for beat in 30, 60, 90:
        assert frames[beat - 1, 0] < 40 < frames[beat, 0] < 200 < frames[beat + 1, 0]
        assert np.all(np.diff(frames[beat + 1 : beat + 30, 0]) <= 0)


@pytest.mark.parametrize(("bpm", "fps"), [(127, 60), (127, 30), (93, 47), (174, 60)])
def test_every_pulse_reaches_the_same_peak_wherever_the_frames_fall(bpm, fps):
    states = steady(24 * 60 / bpm, bpm, fps)
    level = levels(white("pulse"), states, gamma=2.2, brightness=0.5, leds=1)[:, 0]
    beats = np.array([round(state.beats) for state in states])
    assert {level[beats == beat].max() for beat in range(1, 24)} == {128}


@pytest.mark.parametrize(("bpm", "beats"), [(174, range(8)), (200, range(0, 8, 2))])
def test_the_pulse_takes_every_other_beat_when_each_would_be_too_many(bpm, beats):
    level = levels(white("pulse"), steady(7.5 * 60 / bpm, bpm))[:, 0]
    rises = np.flatnonzero(np.diff(level > 150, prepend=False) & (level > 150))
    assert rises / 60 * bpm / 60 == pytest.approx(list(beats), abs=0.08)


def test_the_ball_strikes_the_ends_in_turn_on_the_beats():
    frames = levels(white("bounce"), steady(2.1))
    assert frames[::30, [0, -1]].argmax(axis=1).tolist() == [0, 1, 0, 1, 0]
    assert frames[::30, [0, -1]].max(axis=1).min() == 255
    assert [middle(row) for row in frames[15::30]] == [50] * 4


def test_ripples_start_in_the_centre_and_reach_the_ends_only_from_the_downbeat():
    frames = levels(white("ripple"), steady(4))
    assert np.array_equal(frames, frames[:, ::-1])
    assert all(frames[beat + 1, 50] > 200 for beat in range(0, 240, 30))
    at_the_end = frames[:, 0].reshape(4, 60).max(axis=1)
    assert (at_the_end > 100).tolist() == [True, False, True, False]


def test_the_chase_steps_each_beat_and_changes_colour_each_bar():
    effect = {"name": "chase", "blocks": 1, "palette": ["red", "green", "blue"]}
    between_beats = play(settings(effect, {"leds": 40}), steady(8))[15::30]
    assert [int(middle(row) // 10) for row in between_beats.max(axis=2)] == [0, 1, 2, 3] * 4
    assert between_beats.max(axis=1).argmax(axis=1).tolist() == np.repeat([0, 1, 2, 0], 4).tolist()


def test_two_comets_pass_each_other_on_every_second_beat_and_dash_just_after_each():
    frames = play(settings({"name": "comets", "palette": ["red", "blue"]}), steady(2))
    red, blue = (frames[..., each] - frames[..., 1] for each in (0, 2))
    heads = frames[..., 1] > 150  # only a head is white
    assert [np.flatnonzero(heads[beat]).mean() for beat in (30, 60, 90)] == pytest.approx(
        [50] * 3, abs=2
    )
    assert np.ptp(np.flatnonzero(heads[60])) < 6
    assert red[30].argmax() < 25 < 75 < blue[30].argmax()
    early, late = np.diff(frames[[30, 36, 54, 60], :51, 1].argmax(axis=1))[::2]
    assert early > 4 * late > 0


def test_a_wipe_covers_the_last_colour_within_each_beat_from_another_side():
    frames = play(settings({"name": "wipe", "palette": ["red", "green"]}), steady(2.5))
    is_green = frames[..., 1] > frames[..., 0]
    assert is_green[25::30, 1:-1].mean(axis=1) == pytest.approx([0, 1, 0, 1, 0], abs=0.1)
    first_covered = [frames[beat + 3].max(axis=1).argmax() for beat in (30, 60, 120)]
    assert first_covered == pytest.approx([100, 50, 0], abs=16)


@pytest.mark.parametrize("bpm", [120, 200])
def test_sparks_fly_on_the_backbeat_at_any_tempo(bpm):
    states = [on_beat(n / 30, bpm) for n in range(240)]
    roughness = abs(np.diff(levels(white("sparks"), states)[12::30], axis=1)).mean(axis=1)
    assert roughness[1::2].min() > 2 * roughness[::2].max()


@pytest.mark.parametrize("meter", [3, 4])
def test_the_fill_climbs_a_step_a_beat_and_is_full_on_the_last(meter):
    shares = (levels(white("fill"), steady(meter, meter=meter))[25::30] > 30).mean(axis=1)
    assert shares == pytest.approx([(n % meter + 1) / meter for n in range(2 * meter)], abs=0.02)


@pytest.mark.parametrize("name", ["plasma", "beams", "tunnel", "stars"])
def test_it_changes_most_just_after_the_beat(name):
    change = abs(np.diff(play(settings(name), steady(8.01)), axis=0)).mean(axis=(1, 2))
    within_a_beat = change.reshape(-1, 30).mean(axis=0)
    assert within_a_beat[:4].mean() > 1.8 * within_a_beat[18:26].mean()


def test_the_tunnel_brings_a_new_colour_to_the_ends_on_each_beat():
    frames = play(settings({"name": "tunnel", "palette": ["red", "green", "blue"]}), steady(3))
    assert abs(frames - frames[:, ::-1]).max() <= 3
    assert (np.diff(frames[8::30, 0].argmax(axis=1)) % 3).tolist() == [1] * 5


def test_rain_falls_and_lands_on_the_beat():
    frames = levels(white("rain"), steady(12))
    landings = np.flatnonzero(np.diff(frames[:, 0] > 175, prepend=False) & (frames[:, 0] > 175))
    assert len(landings) > 10
    assert abs((landings + 15) % 30 - 15).max() <= 1
    lags = [np.corrcoef(frames[:-20, 40], frames[lag:][:700, 30])[0, 1] for lag in range(20)]
    assert 5 < np.argmax(lags) < 15


def test_the_aurora_swells_on_the_downbeat():
    light = levels(white("aurora"), steady(32, fps=2)).mean(axis=1).reshape(-1, 4).mean(axis=0)
    assert light.argmax() == 0
    assert light[0] > 1.4 * light.min()


def test_solid_is_steady_with_or_without_a_beat():
    states = steady(1) + steady(3, locked=False)[60:]
    assert np.all(play(settings({"name": "solid", "palette": "#ff8000"}), states) == (255, 128, 0))


@pytest.mark.parametrize("loud_db", [-6, -45])
def test_the_torch_flares_at_a_drop_and_settles_whatever_the_gain(loud_db):
    quiet_until = 16
    states = [
        on_beat(n / 15, level_db=loud_db - 12 * (n / 15 < quiet_until)) for n in range(15 * 56)
    ]
    light = levels("torch", states)
    before, at_the_drop, after = (light[15 * beat :][:30].mean(axis=0) for beat in (12, 17, 52))
    assert before[0] > 150 > before[50] > before[90]
    assert at_the_drop[80] > 100 > 20 > max(before[80], after[80])


def test_the_spectrum_runs_from_bass_to_treble_without_a_beat():
    def lit_by(hz, level):
        bands = np.float32(level) * (abs(np.log2(BAND_CENTRES_HZ / hz)) < 0.2)
        return levels(white("spectrum"), [BeatState(bands=bands.copy)])[0]

    assert middle(lit_by(60, 0.1)) < 15 < 40 < middle(lit_by(550, 0.1)) < 60
    assert middle(lit_by(6000, 0.01)) > 85
    assert not lit_by(550, 1e-6).any()


def test_the_vu_shows_the_level_and_clipping_without_a_beat():
    for level_db, leds in (-60, 0), (-30, 50), (-15, 75), (0, 101):
        row = levels("vu", [BeatState(level_db=level_db)])[0]
        assert (row > 128).sum() == pytest.approx(leds, abs=1.5)
    states = [BeatState(time=n / 2, level_db=-30, clipping=n == 1) for n in range(4)]
    assert (play(settings("vu"), states)[:, -1].min(axis=1) == 255).tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize("name", NAMES)
def test_motion_is_the_same_at_any_frame_rate(name):
    def at(fps):
        states = steady(
            3, 127, fps, bands=np.linspace(0.1, 0.01, len(BAND_CENTRES_HZ), dtype="f4").copy
        )
        return play(settings(name), states)[:: fps // 10]

    assert abs(at(20) - at(120)).max() <= 1


@pytest.mark.parametrize("leds", [8, 2000])
@pytest.mark.parametrize("name", [*ON_THE_BEAT, "glow"])
def test_motion_is_smooth_on_short_and_long_strips(name, leds):
    """In a millisecond nothing jumps, and on the long strip nor does one LED from the next."""
    frames = play(settings(name, {"leds": leds}), steady(1.1, fps=1000))
    assert np.ptp(frames, axis=0).max() > 20
    assert abs(np.diff(frames, axis=0)).max() <= 20
    assert leds == 8 or name in WITH_EDGES or abs(np.diff(frames, axis=1)).max() <= 12


@pytest.mark.parametrize("leds", [1, 2, 3, 5, 30_000])
@pytest.mark.parametrize("name", NAMES)
def test_any_length_will_do(name, leds):
    assert play(settings(name, {"leds": leds}), steady(1.2, fps=10)).shape == (12, leds, 3)


@pytest.mark.parametrize("name", ON_THE_BEAT)
def test_any_effect_can_be_the_idle_look(name):
    frames = play(settings("glow", idle=name), [BeatState(time=n / 30) for n in range(60)])
    assert np.ptp(frames, axis=0).max() > 100


def test_the_effect_fades_to_idle_and_comes_back():
    states = [on_beat(n / 30, locked=not 60 <= n < 180) for n in range(240)]
    config = settings({"name": "glow", "palette": "red"}, idle={"name": "glow", "palette": "blue"})
    red, _, blue = play(config, states)[:, 0].T
    assert (blue[59], red[179], blue[-1]) == (0, 0, 0)
    assert min(red[59], blue[179], red[-1]) > 50
    assert abs(np.diff(red)).max() < 8


@pytest.mark.parametrize("palette", [*PALETTES, "#102030", ["orange", "#0af"]])
def test_a_palette_runs_from_its_first_colour_to_its_last(palette):
    ends = {"#102030": ["#102030"], "orange": ["#ff8000", "#00aaff"], **PALETTES}
    wanted = ends[palette if isinstance(palette, str) else palette[0]]
    frame = play(settings({"name": "vu", "palette": palette}), [BeatState(level_db=0)])[0]
    for led in 0, -1:
        assert "#" + bytes(frame[led].tolist()).hex() == wanted[led]

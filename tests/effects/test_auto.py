"""`auto`, at real brightness and gamma."""

import math
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace

from beatlight import BeatTracker
from beatlight.config import parse_config
from beatlight.effects.arranging.auto.moods import MOODS
from beatlight.effects.arranging.auto.operator import Operator
from beatlight.show.renderer import Renderer
from tests.support import music
from tests.support.light import current_ma, flashes_a_second, on_beat, play

FRAMES_A_BEAT = 15
FORM = {"groove": 32, "break": 16, "build": 16, "drop": 32}


def show(mood="normal", **strip):
    return parse_config(f"{{effect: {{name: auto, mood: {mood}}}, strip: {strip}}}")


def song(bpm=120, **fields):
    sections = [name for name, beats in FORM.items() for _ in range(beats * FRAMES_A_BEAT)]
    return [
        on_beat(number / FRAMES_A_BEAT, bpm, has_music=True, section=section, **fields)
        for number, section in enumerate(sections)
    ]


def light_by_beat(config, states):
    return play(config, states).reshape(len(states) // FRAMES_A_BEAT, -1).mean(axis=1)


def choices_in(states, mood="normal"):
    operator = Operator()
    return [(it, choice) for it in states if (choice := operator.process(it, MOODS[mood]))]


@pytest.mark.parametrize("mood", MOODS)
@pytest.mark.parametrize("bpm", [90, 120, 128, 140, 174])  # each gets other effects and colours
def test_a_break_is_dim_a_build_rises_and_the_drop_bursts(mood, bpm):
    light = light_by_beat(show(mood), song(bpm))
    groove, dim, drop = light[8:32].mean(), light[40:48].mean(), light[72:].mean()
    assert 1.3 * dim < groove < drop
    assert dim < light[52:56].mean() < light[60:64].mean() < light[64]
    assert min(light[64], drop) > 3 * dim


def test_the_mood_sets_how_far_it_goes():
    calm, normal, wild = (light_by_beat(show(mood), song()).mean() for mood in MOODS)
    assert calm < normal < wild


def test_it_plays_the_same_every_time():
    assert np.array_equal(play(show(), song()), play(show(), song()))


def test_looks_change_on_phrases_and_none_comes_again_soon():
    choices = choices_in([on_beat(number / 2, phrase_start=8) for number in range(4000)])
    assert [state.beats for state, _ in choices[1:4]] == [40, 72, 104]
    effects = [choice.effect for _, choice in choices]
    assert all(len(set(effects[first : first + 3])) == 3 for first in range(len(effects) - 3))
    assert len(set(effects)) >= 5


@pytest.mark.parametrize("seed", range(5))
def test_no_look_changes_in_mid_bar_whenever_the_sections_do(seed):
    rng = np.random.default_rng(seed)
    sections = np.repeat(rng.choice(list(FORM), 40), rng.integers(3, 90, 40))
    states = [on_beat(n / 4, section=str(it), song=n // 333) for n, it in enumerate(sections)]
    choices = choices_in(states)
    assert len(choices) > 10
    assert all(state.position == 1 for state, _ in choices)


def test_each_song_keeps_its_own_colours():
    choices = choices_in(
        [on_beat(beat, song=beat // 128, section="drop") for beat in range(128 * 6)]
    )
    colours = {(state.song, frozenset(choice.colours)) for state, choice in choices}
    assert len(colours) == len({palette for _, palette in colours}) == 6


def test_the_next_look_comes_on_the_next_beat():
    choices = choices_in([on_beat(n / 4, skipped_looks=int(n > 21)) for n in range(60)])
    assert [state.beats for state, _ in choices] == [0, 6]


def test_a_palette_of_your_own_is_kept_to():
    frames = play(parse_config("effect: {name: auto, palette: green}"), song()[:480])
    assert frames[..., 1].mean() > 10 * frames[..., [0, 2]].mean()


def test_music_with_no_pulse_breathes_and_silence_gets_the_idle_look():
    config = parse_config("{effect: auto, idle: off}")
    levels_db = [-30 + 8 * math.sin(math.tau * number / 240) for number in range(720)]
    states = [
        on_beat(0, time=number / 30, locked=False, has_music=number < 660, level_db=level_db)
        for number, level_db in enumerate(levels_db)
    ]
    light = play(config, states).mean(axis=(1, 2))
    assert np.corrcoef(light[240:600], levels_db[220:580])[0, 1] > 0.85
    assert light[240:600].max() > 4 * light[240:600].min() > 0
    assert light[-1] == 0


@pytest.mark.parametrize(("bpm", "mood"), [(128, "normal"), (174, "wild")])
def test_the_flash_and_current_limits_hold_on_what_the_tracker_hears(bpm, mood):
    audio = music.play(music.steady(bpm, 36), rests=range(28, 48))
    tracker, frames, sections = BeatTracker(music.RATE), [], set()
    renderer = Renderer(show(mood, leds=24, brightness=1, max_current_ma=700))
    times = np.arange(36 * 60) / 60
    for start, end in pairwise((times * music.RATE).astype(int)):
        tracker.process(audio[start:end])
        frames.append(renderer.render(tracker.state, end / music.RATE, end / music.RATE)[0])
        sections.add(tracker.state.section)
    assert {"break", "drop"} <= sections
    assert 650 < max(map(current_ma, frames)) <= 700
    assert flashes_a_second(times[1:], np.array(frames, int)) <= 3


def beatless(time, **fields):
    return on_beat(0, time=time, locked=False, **fields)


def test_a_drop_bursts_though_its_break_was_idle_and_its_beat_is_not_yet_found():
    def light(section):
        before = song()[:30] + [beatless(n / 30) for n in range(30, 120)]
        after = [beatless(n / 30, has_music=True, section=section) for n in range(120, 135)]
        return play(show(), before + after)[-1].mean()

    assert light("drop") > 3 * light("groove")


def test_choosing_it_in_the_middle_of_a_drop_fires_no_burst():
    states = [on_beat(n / FRAMES_A_BEAT, section="drop", drops=1) for n in range(240)]
    light = light_by_beat(show(), states)
    assert light[0] < 1.5 * light[8:].max()


def test_as_the_idle_look_it_forgets_a_beat_that_was_only_brief():
    config = parse_config("idle: {name: auto, palette: neon}")
    quiet = [beatless(n / 30) for n in range(180)]
    blip = [on_beat(n / 15) if 30 <= n < 40 else state for n, state in enumerate(quiet)]
    assert np.array_equal(play(config, blip)[-10:], play(config, quiet)[-10:])


def test_looks_go_on_changing_when_another_microphone_counts_the_beats_afresh():
    beats = [*range(5000, 5008), *range(100)]
    choices = choices_in([on_beat(beat, time=n / 2) for n, beat in enumerate(beats)])
    assert {32, 64, 96} <= {state.beats for state, _ in choices}


@pytest.mark.parametrize("strip", [{"leds": 1}, {"leds": 4, "order": "GRBW"}])
@pytest.mark.parametrize("meter", [3, 4])
def test_a_few_lamps_show_the_form_too_in_either_meter(strip, meter):
    light = light_by_beat(show(**strip), song(meter=meter))
    assert 0 < 2 * light[42:48].mean() < min(light[64], light[72:].mean())


def pop_song(bpm=120, **fields):
    """Verse, chorus, verse, chorus: 48 beats each, the energy moving in the middle of a bar."""
    beats = np.arange(4 * 48 * FRAMES_A_BEAT) / FRAMES_A_BEAT
    energies = np.where((beats - 2.5) // 48 % 2 == 1, 0.8, 0.2) * (beats > 3)
    return [
        on_beat(beat, bpm, has_music=True, energy=energy, **fields)
        for beat, energy in zip(beats.tolist(), energies.tolist(), strict=True)
    ]


@pytest.mark.parametrize("mood", MOODS)
@pytest.mark.parametrize("bpm", [90, 128, 174])
def test_a_chorus_has_twice_the_light_of_a_verse_which_is_never_dark(mood, bpm):
    by_bar = light_by_beat(show(mood), pop_song(bpm)).reshape(-1, 4).mean(axis=1)
    verses, choruses = by_bar[np.r_[2:12, 26:36]], by_bar[np.r_[13:24, 37:48]]
    assert np.median(choruses) > 2 * np.median(verses)
    assert verses.min() > np.median(choruses) / 12


def test_a_chorus_enters_on_a_downbeat_in_more_colours_and_its_look_comes_back():
    looks = {state.beats: choice for state, choice in choices_in(pop_song())}
    verse, first, second = looks[0], looks[52], looks[148]
    assert (verse.part, first.part, looks[104].part) == ("verse", "chorus", "verse")
    assert (len(verse.colours), len(first.colours)) == (2, 3)
    assert (second.effect, second.colours) == (first.effect, first.colours)
    assert [it.effect for it in looks.values()].count(first.effect) == 2


@pytest.mark.parametrize("field", ["song", "skipped_looks"])
def test_a_chorus_gets_another_look_in_the_next_song_or_once_it_has_been_skipped(field):
    states = [replace(it, **{field: int(it.beats > 54)}) for it in pop_song()]
    looks = {state.beats: choice[:2] for state, choice in choices_in(states)}
    assert looks[148] != looks[52]

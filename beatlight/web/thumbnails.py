"""Draws one bar of an effect, small, for the page to loop as its picture.

A picture is a matrix with a strip below it, since an effect may look quite different on the two.
"""

import asyncio
from functools import partial

import numpy as np
from aiohttp import web
from msgspec import structs
from numpy.typing import NDArray

from beatlight.control.changes import bound
from beatlight.effects.arranging import AnyEffectSettings, make_effect
from beatlight.effects.base import EffectSettings
from beatlight.lights.shapes import Area, Line
from beatlight.tracking import BeatState
from beatlight.tracking.bands import BAND_COUNT
from beatlight.web.bodies import read_body

WIDTH, MATRIX_HEIGHT = 20, 10
HEIGHT = MATRIX_HEIGHT + 2  # a dark row, and the strip
BEATS, FRAMES_A_BEAT, BPM = 4, 12, 120
# The bar before is drawn with fewer frames and left out. Trails and sparks need it to build up.
LEAD_IN_FRAMES_A_BEAT = 4
# A pause after each frame lets the show's threads run, so a slow computer drops none of theirs.
PAUSE_S = 0.001
MOST_KEPT = 64
FORMAT = {"width": WIDTH, "height": HEIGHT, "beats": BEATS}


def _made_up_bands(beats: float) -> NDArray[np.float32]:
    """Returns a spectrum for meters to show: a kick on each beat, and a hi-hat between."""
    pitches = np.linspace(0, 1, BAND_COUNT)
    kick = np.exp(-4 * (beats % 1) - 5 * pitches)
    hi_hat = 0.4 * np.exp(-4 * ((beats + 0.5) % 1) - 9 * (1 - pitches))
    return np.asarray(kick + hi_hat + 0.04, np.float32)


def _made_up_state(beats: float) -> BeatState:
    """Returns the state of a steady song, this many beats after a downbeat."""
    downbeat = BeatState(locked=True, has_music=True, bpm=BPM, confidence=1)
    state = downbeat.at(beats * 60 / BPM)
    level_db = -8 - 30 * state.phase
    return structs.replace(state, level_db=level_db, bands=partial(_made_up_bands, beats))


async def draw_bar(settings: EffectSettings) -> bytes:
    """Draws one bar of an effect, as red, green and blue bytes, row by row and frame by frame."""
    rows, columns = np.divmod(np.arange(WIDTH * MATRIX_HEIGHT), WIDTH)
    on_matrix = make_effect(settings, Area(np.column_stack([columns, rows]).astype(float)))
    on_strip = make_effect(settings, Line(WIDTH))
    lead_in = np.arange(0, BEATS, 1 / LEAD_IN_FRAMES_A_BEAT)
    bar = BEATS + np.arange(BEATS * FRAMES_A_BEAT) / FRAMES_A_BEAT
    frames = np.zeros((len(lead_in) + len(bar), HEIGHT, WIDTH, 3))
    for frame, beats in zip(frames, [*lead_in, *bar], strict=True):
        state = _made_up_state(float(beats))
        frame[:MATRIX_HEIGHT] = on_matrix.render(state).reshape(MATRIX_HEIGHT, WIDTH, 3)
        frame[-1] = on_strip.render(state)
        await asyncio.sleep(PAUSE_S)
    return bytes((255 * frames[len(lead_in) :].clip(0, 1)).astype(np.uint8))


class Thumbnails:
    """Draws a picture when it is first asked for, one at a time, and keeps the latest ones."""

    def __init__(self) -> None:
        self._kept: dict[EffectSettings, bytes] = {}
        self._drawing = asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        return [web.post("/api/thumbnail", self._serve)]

    async def _serve(self, request: web.Request) -> web.Response:
        """Answers with the frames of the effect that the body describes."""
        keys = await read_body(request, object, '{"name": "pulse", "palette": "ocean"}')
        settings: EffectSettings = bound(keys, AnyEffectSettings, "effect")
        async with self._drawing:
            if settings not in self._kept:
                self._kept[settings] = await draw_bar(settings)
            if len(self._kept) > MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            return web.Response(body=self._kept[settings], content_type="application/octet-stream")

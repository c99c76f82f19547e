"""Runs the real program with a microphone, three lights and an open page, all stand-ins."""

import asyncio
import os
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import aiohttp
import numpy as np
from numpy.typing import NDArray

from tests.support.ddp import DdpReceiver
from tests.support.page import Served
from tests.support.party import Party
from tests.support.program import Program
from tests.support.virtual_mic import VirtualMic
from tests.support.wires import PipeReceiver
from tests.support.wled import MockWled

LIGHTS = "bar", "shelf", "cable"
SCREEN_FPS = 60
IDLING_S = 0.01


class Viewer:
    """Asks for pictures as the page in a browser does, and comes back when its line is cut."""

    def __init__(self, url: str) -> None:
        self.pictures = 0
        self.is_connected = True
        threading.Thread(target=asyncio.run, args=(self._watch(url),), daemon=True).start()

    async def _watch(self, url: str) -> None:
        while True:
            with suppress(aiohttp.ClientError, OSError, TypeError):
                if self.is_connected:
                    await self._watch_until_cut(url)
            await asyncio.sleep(1)

    async def _watch_until_cut(self, url: str) -> None:
        async with aiohttp.ClientSession() as session:
            socket = await session.ws_connect(f"{url}api/live")
            while self.is_connected:
                await socket.send_str("next")
                await socket.receive_str()
                self.pictures += 1
                await asyncio.sleep(1 / SCREEN_FPS)


class Idler:
    """Sleeps and notes when it wakes, to find the pauses of the machine itself."""

    def __init__(self) -> None:
        self.times = [time.monotonic()]
        threading.Thread(target=self._idle, daemon=True).start()

    def paused_s(self, moments: NDArray[np.float64]) -> NDArray[np.float64]:
        """Returns how long it had overslept in all by each of these moments."""
        times = self.times[:]
        overslept_s = np.maximum(np.diff(times, prepend=times[0]) - 2 * IDLING_S, 0)
        return np.asarray(np.interp(moments, times, np.cumsum(overslept_s)))

    def _idle(self) -> None:
        while True:
            time.sleep(IDLING_S)
            self.times.append(time.monotonic())


class Rig:
    """A running show with its stand-ins.

    `bar` is DDP and never fails. `shelf` is a WLED controller, and `cable` is DMX over USB.
    """

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.mic = stack.enter_context(VirtualMic())
        self.bar = stack.enter_context(DdpReceiver())
        self.shelf = stack.enter_context(DdpReceiver())
        self.cable = stack.enter_context(PipeReceiver(folder / "ttyUSB0"))
        self.controller = MockWled(count=120)
        stack.callback(self.controller.switch_off)
        self.mic.start()
        self.party = stack.enter_context(Party(self.mic))

        def start(*words: object) -> Any:
            program = Program(
                folder / "run", words, self.settings(), env=self.mic.whole_environment
            )
            stack.callback(program.kill)
            return program

        self.page = Served(start, "--events", os.devnull, source=())
        self.program = self.page.program
        self.viewer = Viewer(self.page.url)
        self.idler = Idler()
        self.outages: list[tuple[str, float, float]] = []  # a light, from when and until when

    def settings(self, **cable_keys: object) -> dict[str, object]:
        cable = {"type": "enttec", "device": str(self.cable.path), "leds": 100} | cable_keys
        return {
            "lights": [
                {"name": "bar", **self.bar.output, "leds": 300},
                {"name": "shelf", **self.controller.output(self.shelf), "poll_s": 2},
                {"name": "cable", **cable},
            ]
        }

    @contextmanager
    def out_of_order(self, light: str) -> Iterator[None]:
        """Notes that this light need get no frames during the block."""
        began = time.monotonic()
        yield
        self.outages.append((light, began, time.monotonic()))

    def arrivals(self, light: str) -> list[float]:
        """Returns when this light got each of its latest frames."""
        if light == "cable":
            return [moment for moment, _ in self.cable.chunks[:]]
        return list(getattr(self, light).times)

    def forget_old_frames(self) -> None:
        for receiver in self.bar, self.shelf:
            # As many from each, or a frame that arrives meanwhile would put the rest one late.
            old = max(len(receiver.frames) - 100, 0)
            for record in receiver.packets, receiver.frames, receiver.times:
                del record[:old]
        del self.cable.chunks[:-100]
        del self.idler.times[:-300]
        self.outages.clear()

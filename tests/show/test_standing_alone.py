"""Whatever one light does, the others keep their frames and the clocks their connection."""

import json
import threading
from collections import defaultdict

import numpy as np
import pytest

from beatlight.clocks.base import Clock
from beatlight.config import parse_config
from beatlight.errors import BeatlightError
from beatlight.lights.segments import Segment
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.network.ddp import Ddp
from tests.support import wait_for
from tests.support.recording import RecordingStrip
from tests.support.running import running
from tests.support.stage import arranged, offer


class Counted:
    opened = 0

    def open(self):
        self.opened += 1


class Strip(Counted, RecordingStrip):
    def __str__(self):
        return self.settings.label


class Bell(Counted, Clock):
    pass


class Rig:
    """Makes lights that keep their frames. `made` has each one that was made, by its name."""

    def __init__(self, tmp_path, *lights, **kinds):
        self.path, self.kinds, self.made = tmp_path / "c.yaml", kinds, defaultdict(list)
        entries = [{"type": "ddp", "port": 1 + n} | keys for n, keys in enumerate(lights)]
        self.path.write_text(json.dumps({"lights": entries, "outputs": ["osc"], "idle": "solid"}))

    def __call__(self, settings, strip):
        if not isinstance(settings, OutputSettings):
            self.made["clock"].append(Bell(settings))
            return self.made["clock"][-1]
        self.made[settings.name].append(self.kinds.get(settings.name, Strip)(strip))
        return self.made[settings.name][-1]

    def frames(self, name, count=1):
        """Waits for this many more frames, and gives them."""
        frames = self.made[name][-1].frames
        seen = len(frames)
        wait_for(lambda: len(frames) >= seen + count, what=f"frames for {name}")
        return list(frames)[seen:]

    def assert_untouched(self):
        assert [each.opened for each in self.made["good"] + self.made["clock"]] == [1, 1]
        assert all(frame.pixels.any() for frame in self.made["good"][0].frames)


@pytest.mark.parametrize("method", ["open", "prepared", "send"])
@pytest.mark.parametrize(
    "fault", [OSError("off"), BeatlightError("no"), KeyError(3), "hang"], ids=str
)
def test_a_light_that_fails_or_hangs_anywhere_stops_no_other(tmp_path, method, fault):
    failed, released = threading.Event(), threading.Event()

    def fail(*_):
        failed.set()
        if fault != "hang":
            raise fault
        released.wait()
        raise OSError

    rig = Rig(
        tmp_path, {"name": "bad"}, {"name": "good"}, bad=type("Bad", (Strip,), {method: fail})
    )
    with running(rig.path, rig) as (_, controls):
        assert failed.wait(20)
        rig.frames("good", 8)
        if fault != "hang":
            wait_for(lambda: list(controls.showing().failing) == ["bad"])
        rig.assert_untouched()
        released.set()


def test_an_error_in_packets_is_logged_once_with_its_traceback_and_tried_again(
    ddp, caplog, monkeypatch
):
    monkeypatch.setattr("beatlight.show.workers.RETRY_S", 0.01)
    faults, packets = [ZeroDivisionError()] * 3, Ddp.packets

    def faulty(output, frame):
        if faults:
            raise faults.pop()
        return packets(output, frame)

    monkeypatch.setattr(Ddp, "packets", faulty)
    fanout = arranged(parse_config(json.dumps({"lights": [ddp.output]})))
    wait_for(lambda: offer(fanout, np.ones((60, 3))) or ddp.frames)
    fanout.close()
    assert caplog.text.count("Traceback") == 1


def test_editing_lights_opens_no_other_light_and_no_clock_again(tmp_path):
    rig = Rig(tmp_path, {"name": "edited"}, {"name": "good"})
    with running(rig.path, rig) as (_, controls):
        controls.change_light("edited", {"leds": 20, "latency_ms": 40, "at": [0, 0]})
        wait_for(lambda: len(rig.frames("edited")[-1].pixels) == 20)
        assert len(rig.made["edited"]) == 1
        controls.change_light("edited", {"port": 9})
        wait_for(lambda: len(rig.made["edited"]) == 2 and rig.frames("edited"))
        assert not rig.made["edited"][0].frames[-1].pixels.any()
        controls.add_light({"type": "ddp", "name": "new", "port": 10})
        wait_for(lambda: rig.made["new"] and rig.frames("new")[-1].pixels.any())
        controls.remove_light("new")
        wait_for(lambda: not rig.made["new"][0].frames[-1].pixels.any())
        rig.assert_untouched()


def test_a_controller_that_changes_its_length_is_followed_alone(tmp_path):
    rig = Rig(tmp_path, {"name": "shelf", "type": "wled"}, {"name": "good"})
    with running(rig.path, rig):
        for leds in 87, 30:
            rig.made["shelf"][0].found_shape = (Segment(leds=leds),)
            wait_for(lambda leds=leds: len(rig.frames("shelf")[-1].pixels) == leds)
        rig.assert_untouched()


def test_a_slow_wire_slows_only_its_own_light(tmp_path):
    slow = type("Slow", (Strip,), {"max_fps": 25})
    rig = Rig(tmp_path, {"name": "slow"}, {"name": "good"}, slow=slow)
    with running(rig.path, rig):
        for name, fps in ("slow", 25), ("good", 60):
            steps_s = np.diff([frame.due for frame in rig.frames(name, 20)])
            assert np.isclose(steps_s, 1 / fps).any()
            assert steps_s.min() > 1 / fps - 1e-4


def test_a_late_light_is_sent_each_frame_early():
    lights = [{"type": "ddp", "port": 1}, {"type": "ddp", "port": 2, "latency_ms": 80}]
    sent_at, config = [], parse_config(json.dumps({"lights": lights}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("beatlight.show.workers.Worker.offer", lambda _, it: sent_at.append(it[0][0]))
        fanout = arranged(config, lambda _, strip: RecordingStrip(strip))
        offer(fanout, np.ones((60, 3)), due=100)
    fanout.close()
    assert sent_at == pytest.approx([100, 99.92])

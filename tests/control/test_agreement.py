"""Whatever is done in whatever order, the file, the page and the show agree."""

import copy
import json
import re
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from beatlight.config import load_config
from beatlight.control.storage import backup_of
from tests.support import wait_for
from tests.support.running import BUFFER_LEDS, running

FILE = """\
# Written by hand.
strip:
  brightness: 0.5  # of them all
  leds: 60
effect: wave
latency_ms: 0
lights:
  - {type: ddp, name: shelf, leds: 30}  # over the door
outputs:
  - {type: spi, name: bar}
"""
VALUES = {
    "brightness": st.sampled_from([0.2, 0.5, 1]),
    "leds": st.sampled_from([40, 60, 100, BUFFER_LEDS + 1]),
    "effect": st.sampled_from(["wave", "pulse", "auto"]),
    "latency_ms": st.sampled_from([0, 20, -30]),
}
SETTING = st.one_of(st.tuples(st.just(key), values) for key, values in VALUES.items())
NAME = st.sampled_from(["shelf", "Küche", "no: #1"])


def summary(config):
    return {
        "brightness": config.strip.brightness,
        "leds": config.strip.leds,
        "effect": config.effect.name,
        "latency_ms": config.latency_ms,
        "presets": [preset.name for preset in config.presets],
        "lights": {light.name: light.brightness for light in config.lights},
    }


def summary_of_page(known):
    live = known["settings"]
    return {
        "brightness": live["strip"]["brightness"],
        "leds": live["strip"]["leds"],
        "effect": live["effect"]["name"],
        "latency_ms": live["latency_ms"],
        "presets": known["presets"],
        "lights": {it["name"]: it["brightness"] for it in known["lights"] if it["name"] != "bar"},
    }


class Household(RuleBasedStateMachine):
    """`written` is what the file should hold, and `live` what the page and the show should."""

    def __init__(self):
        super().__init__()
        self.path = Path(tempfile.mkdtemp(), "config.yaml")
        self.path.write_text(FILE)
        self.stack = ExitStack()
        self.show, self.controls = self.stack.enter_context(running(self.path))
        self.written = summary(load_config(self.path))
        self.live, self.unsaved, self.ports = copy.deepcopy(self.written), set(), iter(range(1, 99))

    def teardown(self):
        self.stack.close()
        shutil.rmtree(self.path.parent)

    def writing(self, write):
        before = self.path.read_bytes()
        write()
        if self.path.read_bytes() != before:
            assert backup_of(self.path).read_bytes() == before

    @rule(setting=SETTING)
    def change_on_the_page(self, setting):
        key, value = setting
        self.controls.change(
            {"strip": {key: value}} if key in ("brightness", "leds") else {key: value}
        )
        is_refused = key == "leds" and value > BUFFER_LEDS
        if not is_refused and (key != "effect" or value != self.live[key]):
            self.live[key] = value
            self.unsaved.add(key)

    @rule(setting=SETTING)
    def change_by_hand(self, setting):
        key, value = setting
        line = re.compile(rf"^( *{key}:) \S+", re.M)
        text = self.path.read_text("utf-8")
        self.path.write_text(line.sub(rf"\1 {json.dumps(value)}", text, count=1), "utf-8")
        self.written[key] = value

    @rule()
    def save(self):
        self.writing(self.controls.save)
        self.written |= {key: copy.deepcopy(self.live[key]) for key in self.unsaved}
        self.unsaved.clear()
        assert not self.controls.describe()["unsaved"]

    @rule()
    def reload(self):
        self.controls.reload()
        if self.written["leds"] <= BUFFER_LEDS:
            self.live, self.unsaved = copy.deepcopy(self.written), set()

    @precondition(lambda self: self.written["leds"] > BUFFER_LEDS)
    @rule()
    def change_the_length_while_a_reload_is_being_refused(self):
        self.controls.reload()
        self.controls.change({"strip": {"leds": 50}})
        # Either came first, and then all three must go on from the same settings.
        wait_for(
            lambda: self.show.reloader.held.strip.leds == 50 or self.controls.describe()["refused"]
        )
        self.change_by_hand(("leds", 60))
        wait_for(lambda: summary(self.show.config) == summary_of_page(self.controls.describe()))
        self.reload()

    @rule(name=NAME)
    def store_or_delete_a_preset(self, name):
        is_there = name in self.live["presets"]
        action = self.controls.delete_preset if is_there else self.controls.store_preset
        self.writing(lambda: action(name))
        for each in self.live, self.written:
            each["presets"] = [it for it in each["presets"] if it != name] + [name] * (not is_there)

    @rule(name=NAME)
    def add_or_remove_a_light(self, name):
        if self.live["lights"].pop(name, None):
            self.controls.remove_light(name)
        else:
            self.controls.add_light({"type": "ddp", "name": name, "port": next(self.ports)})
            self.live["lights"][name] = 1
        self.unsaved.add("lights")

    @precondition(lambda self: self.live["lights"])
    @rule(name=NAME, brightness=VALUES["brightness"])
    def rename_and_dim_a_light(self, name, brightness):
        lights = self.live["lights"]
        old = name if name in lights else next(iter(lights))
        self.controls.change_light(old, {"name": name, "brightness": brightness})
        del lights[old]
        lights[name] = brightness
        self.unsaved.add("lights")

    @invariant()
    def all_agree(self):
        def seen():
            page, show = summary_of_page(self.controls.describe()), self.show.config
            return page, summary(show), show is self.show.reloader.held

        wait_for(lambda: seen() == (self.live, self.live, True), 10, what=(self.live, seen()))
        assert summary(load_config(self.path)) == self.written
        assert "# of them all" in self.path.read_text("utf-8")


TestHousehold = Household.TestCase
TestHousehold.settings = settings(max_examples=8, stateful_step_count=20)

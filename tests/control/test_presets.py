import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatlight.config import load_config, parse_config
from beatlight.config.files import SettingsFile
from beatlight.config.presets import MOST_PRESETS
from beatlight.control.controls import Controls
from beatlight.errors import UsageError
from beatlight.show.loop import Show

BEFORE = """\
presets:   # for the bar
    # quiet ones
    - name: Dinner   # until ten
      effect:
        name: glow
        palette:
          - red
    - {name: Old, brightness: 1}
    - Name: Party  # loud
idle: off
"""
AFTER = """\
presets:   # for the bar
    # quiet ones
    - {name: Dinner, effect: wave, idle: 'off', brightness: 0.5}
    # until ten
    - Name: Party  # loud
    - {name: Küche, effect: wave, idle: 'off', brightness: 0.5}
idle: off
"""
ODD_FILES = [
    BEFORE,
    (Path(__file__).parents[2] / "config" / "default.yaml").read_text(),
    "",
    "---\nidle: off\n...\n",
    "  idle: off # one",
    "presets: # one\n  # - two\nidle: off\n",
    "presets: ~ # one",
    "presets:\n- {name: Old} # one\n# two\n-\n  name: Party",
    "presets: {name: Old} # one\n",
    "presets:\n  name: Old # one\n  effect: vu\nidle: off\n",
    "presets: [{name: Old}, # one\n  {name: Party}]\n",
    '{"idle": "off"}',
    '{"presets": [], "idle": "off"}',
    "effect: &usual {name: vu} # one\npresets:\n  - {name: Old, effect: *usual}\n",
]


def controls_for(path, data):
    path.write_bytes(data)
    file = SettingsFile(path)
    return Controls(Show(file.load(), open_source=None), file)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_the_lines_of_that_preset_change(tmp_path, encoding, newline):
    controls = controls_for(tmp_path / "c.yaml", BEFORE.replace("\n", newline).encode(encoding))
    controls.store_preset("Dinner")
    controls.delete_preset("old")
    controls.store_preset("Küche")
    assert controls.path.read_bytes() == AFTER.replace("\n", newline).encode(encoding)


names = st.sampled_from(["Old", "party", "80", "off", "null", "a: b", "#1", "x.y", "🎉 [é]"])


@pytest.mark.parametrize("text", ODD_FILES, ids=range(len(ODD_FILES)))
@settings(max_examples=6)
@given(st.lists(st.tuples(names, st.booleans()), min_size=2, max_size=5))
def test_any_storing_and_deleting_loads_again_and_keeps_every_comment(
    tmp_path_factory, text, steps
):
    controls = controls_for(tmp_path_factory.getbasetemp() / "presets.yaml", text.encode())
    for name, deletes in steps:
        if deletes and (known := controls.describe()["presets"]):
            controls.delete_preset(known[0])
        else:
            controls.store_preset(name)
        saved = [preset.name for preset in load_config(controls.path).presets]
        assert saved == controls.describe()["presets"]
    assert all(comment in controls.path.read_text("utf-8") for comment in re.findall("# .*", text))


def test_a_file_in_a_code_page_takes_any_name(tmp_path):
    controls = controls_for(tmp_path / "c.yaml", "# Café\n".encode("cp1252"))
    controls.store_preset("夜")
    assert load_config(controls.path).presets[0].name == "夜"


def test_a_name_survives_a_stray_byte_and_either_way_of_storing_an_accent(tmp_path):
    data = "presets:\n- name: Di\u0302ner\n".encode() + b"# \xe9\n"
    controls = controls_for(tmp_path / "c.yaml", data)
    controls.delete_preset("dîner")
    assert controls.path.read_bytes() == b"presets:\n# \xe9\n"


def test_presets_written_by_hand_meanwhile_are_kept(tmp_path):
    controls = controls_for(tmp_path / "c.yaml", b"presets:\n- {name: A}\n")
    controls.path.write_text("presets:\n- {name: B}\n- {name: A, brightness: 1}\n")
    controls.store_preset("C")
    assert controls.path.read_text().startswith("presets:\n- {name: B}\n- {name: A, brightness: 1}")


def test_what_a_preset_leaves_out_stays(tmp_path):
    text = b"effect: vu\npresets: [{name: Meter, effect: vu}, {name: Dark, brightness: 0}]"
    controls = controls_for(tmp_path / "c.yaml", text)
    controls.show_preset("Dark")
    known = controls.describe()
    assert (known["preset"], known["settings"]["effect"]["name"]) == ("Dark", "vu")
    assert known["settings"]["strip"]["brightness"] == 0


def test_one_too_many_is_refused_but_one_may_be_replaced(tmp_path):
    lines = "".join(f"- name: P{number}\n" for number in range(MOST_PRESETS))
    controls = controls_for(tmp_path / "c.yaml", f"presets:\n{lines}".encode())
    with pytest.raises(UsageError, match="32 presets already"):
        controls.store_preset("More")
    controls.store_preset("P3")
    assert load_config(controls.path).presets[3].effect.name == "wave"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("presets:\n- {name: A}\n- {name: a}", "line 3: presets[1].name: another preset has it"),
        ("presets:\n- {effect: vu}", "line 2: presets[0]: needs name"),
        ("presets:\n- {name: A, brightness: 50}", "from 0 to 1"),
        ("presets:\n  Dinner: {effect: vu}", "unknown key; use name, effect"),
    ],
)
def test_a_bad_preset_is_refused_by_line(text, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        parse_config(text)

from pathlib import Path

import msgspec
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from beatlight.config import Config, dump_config, files, find_config, load_config, parse_config
from beatlight.effects.off import OffSettings
from beatlight.effects.pulse import PulseSettings
from beatlight.errors import UsageError

SHIPPED = Path(__file__).parents[2] / "config"
CLEAN = """\
# Café – 2 m strip
audio: {device: Kopfhörer}
strip:
  leds: 144
  order: GRBW
effect:
  name: pulse
  palette: "#ff0000"
idle: {name: "off"}
outputs:
  - {type: ddp, host: wled.local}
"""  # noqa: RUF001


def load(tmp_path, data):
    (tmp_path / "c.yaml").write_bytes(data)
    return load_config(tmp_path / "c.yaml")


def test_values_reach_their_settings():
    config = parse_config(CLEAN)
    assert (config.audio.device, config.strip.leds, config.strip.order) == (
        "Kopfhörer",
        144,
        "GRBW",
    )
    assert (config.effect, config.idle) == (PulseSettings(palette="#ff0000"), OffSettings())
    assert (config.outputs[0].host, config.outputs[0].port) == ("wled.local", 4048)


@pytest.mark.parametrize(
    "text", ["", "# nothing\n", "---\n", "strip:\n", "strip:\n  # leds: 3\neffect:\n"]
)
def test_an_empty_file_or_section_is_the_defaults(text):
    assert parse_config(text) == Config()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_however_an_editor_saves_it(tmp_path, encoding, newline):
    assert load(tmp_path, CLEAN.replace("\n", newline).encode(encoding)) == parse_config(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("GRBW", "grbw"),
        ("pulse", "Pulse"),
        ("144", '"144"'),
        ("144", "0144"),
        ("144", "144.0"),
        ("144", "144\t# counted"),
        ("leds: ", "LEDs:\t"),
        ("leds: ", "leds:\xa0"),
        ('"off"', "off"),
        ('{name: "off"}', "off"),
        ('{name: "off"}', "false"),
        ('"#ff0000"', '"#FF0000"'),
        ("  - {type", "  {type"),
        ("  leds: 144", "  <<: {leds: 144, order: RGB}"),
    ],
)
def test_however_people_type_it(tmp_path, clean, typed):
    assert load(tmp_path, CLEAN.replace(clean, typed).encode()) == parse_config(CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "strip:\n  brightnes: 1",
            "line 2: strip.brightnes: unknown key (did you mean brightness?)",
        ),
        ("latency: 5", "line 1: latency: unknown key (did you mean latency_ms?)"),
        (
            "\nstrip: {brightness: 50}",
            'line 2: strip.brightness: "50" is not allowed; use a number from 0 to 1',
        ),
        ("strip: {brightness: .nan}", "strip.brightness"),
        ("latency_ms: nan", "use a number from -5000 to 1000"),
        ("latency_ms: 1e999", "latency_ms"),
        ("strip: {leds: 99999999999}", "use a whole number from 1 to 30000"),
        ("strip: {leds: 1.5}", "whole number"),
        ("strip: {leds: true}", "whole number"),
        ("strip: {leds: 3000}", "strip.max_current_ma: 3000 LEDs draw 3000 mA when dark"),
        ("strip:\n  leds: 1\n  leds: 2", "line 3: strip.leds: already set on line 2"),
        ("strip:\n\tleds: 1", "line 2: indented with a tab"),
        ("strip:\n  leds:1", "space after the colon"),
        (
            "effect:\n  name: pulse\n  palette: #ff0000",
            'line 3: effect.palette: # starts a comment in YAML; write "#ff0000"',
        ),
        (
            "effect: {name: pulse, palette: #ff0000}",
            'line 1: # starts a comment in YAML; write "#ff0000"',
        ),
        ("effect: {name: pulse, palette: reddish}", 'a colour such as "#ff8000"'),
        (
            "outputs: [{type: ddp, host:127.0.0.1}]",
            "space after the colon; write `host: 127.0.0.1`",
        ),
        ("outputs: [{host:127.0.0.1}]", "space after the colon"),
        ("effect:\n  effects: [wave]", "belongs to playlist; add `name: playlist`"),
        ("effect: {decay_beats: 1}", "belongs to pulse; add `name: pulse`"),
        ("effect: [wave, pulse]", "a list needs a playlist"),
        ("effect: release", '"release" is not allowed'),
        ("audio: {raw: 44100}", 'audio.raw: "44100" is not allowed; use RATE:BITS:CHANNELS'),
        ("latency_ms: -5001", "from -5000 to 1000"),
        ("effect: wavy", 'effect.name: "wavy" is not allowed (did you mean wave?)'),
        ("outputs:\n  - {host: a}", "line 2: outputs[0]: needs a type"),
        ("outputs: [{type: ddp, host: 'http://a/'}]", "with no http://"),
        ("outputs:\n- ddp\n- {type: ddp, start: 60}", "line 3: outputs[1]: reaches past"),
        ("tempo:\n  max_bpm: 120\n  min_bpm: 130", "line 3: tempo.min_bpm: must be below max_bpm"),
        ("a: !!python/object/apply:os.getcwd []", "tags"),
        ("a: &a [*a]", "no finished anchor"),
        ("[" * 5000, "nested"),
        ("a: \x00", "not plain text"),
        ("- 1", "a list is not allowed"),
    ],
)
def test_an_error_names_the_place_and_the_mend(text, message):
    with pytest.raises(UsageError, match=r"^my\.yaml, line \d") as caught:
        parse_config(text, "my.yaml")
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_an_alias_bomb_is_refused():
    layers = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(UsageError, match="counting aliases"):
        parse_config("\n".join(["k0: &k0 [1]", *layers]))


def test_a_file_above_a_megabyte_is_refused(tmp_path):
    with pytest.raises(UsageError, match="larger than 1 MB"):
        load(tmp_path, b"#" * 1_000_001)


@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 9),
    st.text(":-{}[]#&*!|>?'\"\n\t 1a.,%@\x85", max_size=6),
)
def test_any_damage_gives_settings_or_a_usage_error(at, removed, inserted):
    try:
        outcome = parse_config(CLEAN[:at] + inserted + CLEAN[at + removed :])
    except UsageError as error:
        outcome = error
    assert isinstance(outcome, Config) or ", line " in str(outcome)


@pytest.mark.parametrize("file", sorted(SHIPPED.glob("*.yaml")), ids=lambda file: file.name)
def test_shipped_files_load_and_survive_printing(file):
    config = load_config(file)
    assert parse_config(dump_config(config)) == config


def test_the_shipped_default_states_every_default():
    stated = yaml.safe_load((SHIPPED / "default.yaml").read_text())
    defaults = msgspec.json.decode(msgspec.json.encode(Config()))
    assert load_config(SHIPPED / "default.yaml") == Config()
    assert stated.keys() == defaults.keys()
    for name, section in defaults.items():
        if isinstance(section, dict):
            assert stated[name].keys() == section.keys()


def test_the_named_file_comes_first_then_the_users_then_the_systems(tmp_path, monkeypatch):
    system, user = tmp_path / "system.yaml", files.user_config_path()
    monkeypatch.setattr(files, "SYSTEM_CONFIG", system)
    system.touch()
    assert find_config(Path("named.yaml")) == Path("named.yaml")
    assert find_config(None) == user
    user.unlink()
    assert find_config(None) == system
    system.unlink()
    assert find_config(None) is None


@pytest.mark.parametrize("escape", [r"\U00110000", r"\UFFFFFFFF", r"\ud83c", r"\udfa4\ud83c"])
def test_an_escape_that_is_no_character_is_refused_with_its_line(escape):
    with pytest.raises(UsageError, match=r"line 2: .* names no character"):
        parse_config(f'audio:\n  device: "{escape}"\n')


def test_a_character_escaped_as_json_does_it_is_one_character():
    config = parse_config(r'audio: {device: "\ud83c\udfa4"}')
    assert config.audio.device == "\N{MICROPHONE}"
    assert parse_config(dump_config(config)) == config


@pytest.mark.parametrize("after", ["", "\n", "\nidle: off\n"])
@pytest.mark.parametrize(
    ("palette", "line"),
    [
        ("[#ff0000, blue]", 2),
        ("[#ff0000]", 2),
        ("[red, #ff0000]", 2),
        ("[red,#ff0000]", 2),
        ("[\n    red,\n    #ff0000,\n    blue]", 4),
    ],
)
def test_an_unquoted_colour_in_a_list_is_named_with_its_line(palette, line, after):
    with pytest.raises(UsageError, match=f'line {line}: # starts a comment.*"#ff0000"'):
        parse_config(f"effect:\n  palette: {palette}{after}")


def test_a_comment_in_a_list_is_still_a_comment():
    config = parse_config("effect:\n  palette: [red, #add more, or #ff0000\n    blue]")
    assert config.effect.palette == ("red", "blue")


def test_an_empty_name_keeps_the_default_effect():
    assert parse_config("effect:\n  name:\n  width: 0.2") == parse_config("effect: {width: 0.2}")
    with pytest.raises(UsageError, match="needs a type"):
        parse_config("outputs:\n- type:\n")

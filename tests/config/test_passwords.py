"""The MQTT password is read as written, and comes out nowhere."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from beatlight.cli import main
from beatlight.config import parse_config
from beatlight.control.saving import fit_to_serve
from beatlight.errors import UsageError

LAYOUTS = [
    "mqtt:\n  username: me\n  password: %s\n  port: 1884\n",
    "mqtt:\n  username: me\n  Password:\n    %s\n",
    "mqtt: {username: me, password: %s, port: 1884}\n",
    "mqtt: {username: me, password: %s}  # mine\n",
    '{"mqtt": {\n  "password": %s,\n  "username": "me"}}',
    "mqtt:\n  <<: {password: %s}\n  username: me\n",
    "mqtt:\n  username: me\n  password: >-\n    %s\n",
]
MISTAKES = [
    "mqtt:\n  password:%s\n",
    "mqtt:\n  password %s\n",
    "mqtt:\n  password=%s\n",
    "mqtt: {username: me, pass:%s}\n",
    "mqtt:\n  username: me\n  pasword: %s\n",
    "mqtt:\npassword: %s\n",
    "mqtt: mqtt://me:%s@127.0.0.1\n",
    "mqtt: {host: me:%s@127.0.0.1}\n",
]
# Each Ж is a letter of the password, and no message has one of its own.
typed = st.text("Ж*&!#@%`'\"\\,:{}[]|>-", max_size=3).map(lambda odd: f"{odd}Ж{odd[::-1]}Ж")


def all_that_is_told(text):
    try:
        return repr(parse_config(text)) + fit_to_serve(Path(), text.encode()).decode()
    except UsageError as error:
        return str(error)


@pytest.mark.parametrize("layout", LAYOUTS + MISTAKES)
@settings(max_examples=60)
@given(typed | typed.map("'{}'".format) | typed.map('"{}"'.format))
def test_however_it_is_typed_no_error_quotes_it_and_no_download_has_it(layout, password):
    assert not re.search("Ж|u0416", all_that_is_told(layout % password))


@pytest.mark.parametrize("layout", LAYOUTS + MISTAKES)
@pytest.mark.parametrize("password", ["'',Ж:Ж", "'',Ж:", "'Ж',Ж:Ж'", "null,Ж:Ж"])
def test_a_part_of_it_that_looks_like_the_next_key_is_not_quoted(layout, password):
    assert not re.search("Ж|u0416", all_that_is_told(layout % password))


@pytest.mark.parametrize("layout", [layout for layout in LAYOUTS if layout.startswith("mqtt")])
@given(typed | typed.map(json.dumps))
def test_a_mistake_elsewhere_is_still_named(layout, password):
    try:
        parse_config(text := layout % password)
    except UsageError:
        reject()
    with pytest.raises(UsageError, match=r'line \d: latency_ms: "soon"'):
        parse_config(f"{text}latency_ms: soon\n")


@pytest.mark.parametrize("password", ["0123", "1e3", "Yes", "a #b", "null", "é\\n"])
def test_a_password_in_single_quotes_is_read_as_written(password):
    assert parse_config(LAYOUTS[0] % f"'{password}'").mqtt.password == password


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_download_keeps_all_else_and_hides_passwords_in_comments_too(encoding):
    text = "# Café\r\nmqtt:\r\n  username: me\r\n  # password: {}\r\n  password: {}  # as {}\r\n"
    served = fit_to_serve(Path(), text.format("older", "'newer'", "newer").encode(encoding))
    assert served == text.format("(hidden)", '"(hidden)"', "(hidden)").encode(encoding)


def test_the_config_command_hides_it(tmp_path, capsys):
    (path := tmp_path / "c.yaml").write_text(LAYOUTS[0] % "tr0ub4dor")
    assert main(["config", "--config", str(path)]) == 0
    assert "  password: (hidden)\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAYOUTS[0] % "*star", "line 3: the password or what follows it cannot be read; put it in"),
        ("mqtt: {password: abc}", "mqtt.password: is of no use alone; add a username"),
        ("mqtt: {ca_file: a.pem}", "add `tls: true`"),
        ("mqtt: {username: me, password: abc, prot: 1}", "did you mean port?"),
        ("mqtt: {discovery_prefix: a/#}", "a topic such as homeassistant"),
    ],
)
def test_mistakes_are_named_with_their_mend(text, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        parse_config(text)

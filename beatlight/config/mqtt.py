"""Declares the `mqtt` section of the settings."""

from typing import Annotated

from msgspec import Meta

from beatlight.redaction import HIDDEN
from beatlight.settings import Mark, Name, SettingError, Settings
from beatlight.wires.udp import Host

PLAIN_PORT, TLS_PORT = 1883, 8883

Text = Annotated[str, Meta(max_length=1000)]
Topic = Annotated[
    str,
    Meta(pattern=r"^[\w-]+(/[\w-]+)*\Z", max_length=100, title="a topic such as homeassistant"),
]


class MqttSettings(Settings, frozen=True, kw_only=True):
    """Says which MQTT broker to use, how to sign in, and what beatlight is called there."""

    host: Host = "127.0.0.1"
    port: Annotated[int, Meta(ge=1, le=65535)] | None = None  # null: the usual one
    username: Text | None = None
    password: Annotated[Text | None, Mark.SECRET] = None
    tls: bool = False
    ca_file: Text | None = None  # null: the certificates that the system trusts
    name: Name = "beatlight"
    discovery_prefix: Topic = "homeassistant"

    def __post_init__(self) -> None:
        if self.password and not self.username:
            raise SettingError("password", "is of no use alone; add a username")
        if self.ca_file and not self.tls:
            raise SettingError("ca_file", "is of no use alone; add `tls: true`")

    def __repr__(self) -> str:
        return f"MqttSettings({self.host}:{self.broker_port}, password={HIDDEN})"

    @property
    def broker_port(self) -> int:
        return self.port or (TLS_PORT if self.tls else PLAIN_PORT)

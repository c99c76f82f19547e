"""Keeps a connection to the broker. All of it runs on one thread, which may wait for anything."""

import logging
import os
import ssl
import threading
import time
from pathlib import Path
from typing import Any

from paho.mqtt.client import Client, MQTTMessage, MQTTv5
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from beatlight import timebase
from beatlight.config.mqtt import MqttSettings
from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError
from beatlight.mqtt.device import Device
from beatlight.redaction import HIDDEN
from beatlight.retrying import ProblemLog, keep_trying

PASSWORD_VARIABLE = "BEATLIGHT_MQTT_PASSWORD"
FIRST_RETRY_S, LONGEST_RETRY_S = 1.0, 15.0
# A broker that has frozen, or a network that has gone, is noticed within twice this.
KEEPALIVE_S = 15
REPORT_EVERY_S = 0.25
# The broker drops a larger message, where the client would read up to 256 MB of it into memory.
MOST_PACKET_BYTES = 4096
# After each message, so that a flood of them leaves the CPU to the frames.
REST_S = 0.01

log = logging.getLogger(__name__)


def stay_connected(settings: MqttSettings, controls: Controls, stopping: threading.Event) -> None:
    """Connects to the broker, and again whenever it is lost, ever more slowly while it fails."""
    device, broker = Device(settings, controls), f"{settings.host}:{settings.broker_port}"
    problems, retry_s = ProblemLog(log), 0.0

    def attempt() -> None:
        nonlocal retry_s
        connection = _Connection(settings, device, controls.path.parent)
        try:
            connection.run(stopping)
        finally:
            if connection.was_accepted:
                problems.clear()
                retry_s = 0

    def on_failure(error: Exception) -> float:
        nonlocal retry_s
        problem = _in_words(error, settings)  # what answers may be no broker, and paho trusts it
        problems.note(
            problem, f"mqtt at {broker}: {problem} (the lights go on, and it is tried again)"
        )
        retry_s = min(max(2 * retry_s, FIRST_RETRY_S), LONGEST_RETRY_S)
        return retry_s

    keep_trying(attempt, on_failure, stopping)


def _in_words(error: Exception, settings: MqttSettings) -> str:
    """Says why the broker was not reached, and what to check."""
    match error:
        case BeatlightError():
            return str(error)
        case ssl.SSLCertVerificationError():
            cause = error.verify_message.rstrip(".")
            return f"its certificate is not trusted: {cause}; check mqtt.host and ca_file"
        case ssl.SSLError() | ConnectionResetError() if settings.tls:
            return "it does not answer in TLS; check mqtt.port and tls"
        case OSError():
            cause = error.strerror or "it does not answer"
            return f"{cause}; check mqtt.host and port, and that the broker is running"
    return "it does not answer as an MQTT 5 broker; check mqtt.host, port and tls"


def _password(settings: MqttSettings) -> str | None:
    """Returns the broker's password, from the environment or else from the settings."""
    password = os.environ.get(PASSWORD_VARIABLE) or settings.password
    if password == HIDDEN:
        raise BeatlightError(f"mqtt.password is only {HIDDEN}; put the real one back, and reload")
    return password


def _trust(ca_file: str | None, folder: Path) -> ssl.SSLContext:
    """Returns a TLS context that trusts this certificate authority, or else the system's."""
    path = folder / os.path.expanduser(ca_file) if ca_file else None
    try:
        return ssl.create_default_context(cafile=path)
    except (ssl.SSLError, ValueError):
        cause: str | None = "It holds no certificate"
    except OSError as error:
        cause = error.strerror
    raise BeatlightError(f"mqtt.ca_file {path}: {cause}; name a PEM file that can be read")


class _Connection:
    """One attempt, from connecting to losing the broker."""

    def __init__(self, settings: MqttSettings, device: Device, folder: Path) -> None:
        """Makes the client. `folder` is that of the settings file."""
        self._folder = folder
        self.was_accepted = False
        self._settings, self._device, self._topics = settings, device, device.topics
        self._sent: dict[str, str] = {}
        self._client = Client(CallbackAPIVersion.VERSION2, self._topics.device_id, protocol=MQTTv5)
        self._client.on_connect, self._client.on_message = self._on_connect, self._on_message

    def run(self, stopping: threading.Event) -> None:
        """Connects, reports and obeys until `stopping` is set. Raises if the broker is lost."""
        client, report_due_s = self._client, 0.0
        try:
            self._connect()
            while not stopping.is_set():
                if client.loop(REPORT_EVERY_S):
                    raise self._loss()
                # While the broker is not taking them, reports are skipped rather than queued.
                is_ready = self.was_accepted and not client.want_write()
                now = timebase.now()
                if is_ready and now >= report_due_s:
                    report_due_s = now + REPORT_EVERY_S / 2
                    self._report(now)
            client.disconnect(ReasonCode(PacketTypes.DISCONNECT, "Disconnect with will message"))
        finally:
            socket = client.socket()
            if socket:
                socket.close()

    def _connect(self) -> None:
        client, settings = self._client, self._settings
        if settings.username:
            client.username_pw_set(settings.username, _password(settings))
        if settings.tls:
            client.tls_set_context(_trust(settings.ca_file, self._folder))
        client.will_set(self._topics.availability, "offline", retain=True)
        limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        limits.MaximumPacketSize = MOST_PACKET_BYTES
        client.connect(settings.host, settings.broker_port, KEEPALIVE_S, properties=limits)

    def _loss(self) -> Exception:
        """Returns the error for a connection that has ended by itself."""
        if not self.was_accepted:
            return BeatlightError("it does not answer as a broker; check mqtt.port and tls")
        advice = "if that goes on, give each beatlight an mqtt.name of its own"
        return BeatlightError(f"the connection was lost; {advice}")

    def _report(self, now_s: float) -> None:
        """Publishes each topic whose value has changed since it was last sent."""
        for topic, payload in self._device.reports(now_s).items():
            if self._sent.get(topic) != payload:
                self._sent[topic] = payload
                self._client.publish(topic, payload, retain=True)

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        """Subscribes to the commands, or raises if the broker has refused."""
        if reason == "Unsupported protocol version":
            raise BeatlightError("the broker does not speak MQTT 5; update it")
        if reason.is_failure:
            raise BeatlightError(f"refused: {reason}; check mqtt.username and password")
        self.was_accepted = True
        # A retained command is an old one. It would switch the light at every connection.
        fresh = SubscribeOptions(retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND)
        topics = [self._topics.home_assistant, *self._device.commands]
        client.subscribe([(topic, fresh) for topic in topics])
        log.info("mqtt: connected to %s:%d", self._settings.host, self._settings.broker_port)

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        if message.topic == self._topics.home_assistant:
            if message.payload == b"online":  # it has restarted, and is told everything again
                self._sent.clear()
        elif message.payload and not message.retain:
            self._device.obey(message.topic, bytes(message.payload))
        time.sleep(REST_S)

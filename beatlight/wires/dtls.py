"""Sends encrypted UDP packets: DTLS 1.2 with a pre-shared key, which Python's `ssl` lacks."""

import socket
import time
from contextlib import suppress
from typing import Any

from cryptography.hazmat.bindings.openssl.binding import Binding
from OpenSSL import SSL

from beatlight.wires.udp import look_up

CIPHER = b"PSK-AES128-GCM-SHA256"
# A wrong key gets no answer at all, so it too ends in this time-out.
HANDSHAKE_S = 4.0
LISTENING_S = 0.1
MTU, MOST_BYTES = 1200, 4096


class DtlsSender:
    """An encrypted UDP connection. It shakes hands when it is made, or raises `OSError`."""

    def __init__(self, host: str, port: int, identity: bytes, key: bytes) -> None:
        context = SSL.Context(SSL.DTLS_CLIENT_METHOD)
        context.set_cipher_list(CIPHER)
        context.set_options(SSL.OP_NO_QUERY_MTU)
        self._callback = _offer_key(context, identity, key)  # OpenSSL keeps no reference to it
        self._session = SSL.Connection(context)
        self._session.set_ciphertext_mtu(MTU)
        self._session.set_connect_state()
        family, address = look_up(host, port)
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        try:
            self._socket.settimeout(LISTENING_S)
            self._socket.connect(address)
            self._shake_hands()
        except BaseException:
            self._socket.close()
            raise

    def send(self, packet: bytes) -> None:
        self._session.send(packet)
        self._flush()

    def close(self) -> None:
        with suppress(SSL.Error, OSError):
            self._session.shutdown()
            self._flush()
        self._socket.close()

    def _shake_hands(self) -> None:
        deadline = time.monotonic() + HANDSHAKE_S
        while time.monotonic() < deadline:
            try:
                self._session.do_handshake()
                return
            except SSL.WantReadError:
                self._session.DTLSv1_handle_timeout()  # sends again what may have been lost
            except SSL.Error:
                break
            # It may refuse the first packets, while it is still opening its port.
            with suppress(TimeoutError, ConnectionError):
                self._flush()
                self._session.bio_write(self._socket.recv(MOST_BYTES) or b"\0")
        raise OSError("it does not take the stream's key; if this lasts, pair it again")

    def _flush(self) -> None:
        """Sends the bytes that OpenSSL has made ready."""
        with suppress(SSL.WantReadError):
            self._socket.send(self._session.bio_read(MOST_BYTES))


def _offer_key(context: Any, identity: bytes, key: bytes) -> object:
    """Sets the key through OpenSSL's own function, since pyOpenSSL has no method for it."""
    binding: Any = Binding()

    def answer(
        _ssl: Any, _hint: Any, identity_out: Any, identity_room: int, key_out: Any, key_room: int
    ) -> int:
        if len(identity) >= identity_room or len(key) > key_room:
            return 0
        binding.ffi.memmove(identity_out, identity + b"\0", len(identity) + 1)
        binding.ffi.memmove(key_out, key, len(key))
        return len(key)

    signature = "unsigned (*)(SSL *, char *, char *, unsigned, unsigned char *, unsigned)"
    callback = binding.ffi.callback(signature, answer)
    binding.lib.SSL_CTX_set_psk_client_callback(context._context, callback)
    return callback

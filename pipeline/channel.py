"""Messages between two of our processes on one machine, over a socket on loopback."""

import hmac
import pickle
import secrets
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NamedTuple

_LOOPBACK = "127.0.0.1"
_SECRET_BYTES = 32
_KNOCK_SECONDS = 10.0


class Channel:
    def __init__(self, connection: socket.socket) -> None:
        connection.settimeout(None)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket = connection
        self._outbox: SimpleQueue[bytes | None] | None = None

    def listen(self, deliver: Callable[[Any], object]) -> None:
        """From a thread of its own, deliver each message, and None when the other side has gone."""

        def read() -> None:
            try:
                with (
                    suppress(EOFError, OSError, pickle.UnpicklingError),
                    self._socket.makefile("rb") as stream,
                ):
                    while True:
                        deliver(pickle.load(stream))
            finally:
                deliver(None)

        threading.Thread(target=read, daemon=True).start()

    def send(self, message: object) -> None:
        """Once this returns, the message outlives the sender."""
        self._write(pickle.dumps(message))

    def post(self, message: object) -> None:
        """Send without waiting, for when the other side may be frozen. Do not mix with `send`."""
        if self._outbox is None:
            self._outbox = SimpleQueue()
            threading.Thread(target=self._deliver_post, args=[self._outbox], daemon=True).start()
        self._outbox.put(pickle.dumps(message))

    def close(self) -> None:
        if self._outbox is not None:
            self._outbox.put(None)
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _deliver_post(self, outbox: "SimpleQueue[bytes | None]") -> None:
        for message in iter(outbox.get, None):
            self._write(message)

    def _write(self, message: bytes) -> None:
        with suppress(OSError):  # the listening side learns that the other has gone
            self._socket.sendall(message)


class Address(NamedTuple):
    port: int
    secret: bytes

    def connect(self) -> Channel:
        connection = socket.create_connection((_LOOPBACK, self.port))
        connection.sendall(self.secret)
        return Channel(connection)


class Door:
    """Lets in only those who know the secret, since what they send is unpickled."""

    def __init__(self) -> None:
        self._socket = socket.create_server((_LOOPBACK, 0), backlog=socket.SOMAXCONN)
        self.address = Address(self._socket.getsockname()[1], secrets.token_bytes(_SECRET_BYTES))

    def admit(self, timeout: float) -> Channel | None:
        with suppress(OSError):
            self._socket.settimeout(timeout)
            connection, _ = self._socket.accept()
            connection.settimeout(_KNOCK_SECONDS)
            if hmac.compare_digest(connection.recv(_SECRET_BYTES), self.address.secret):
                return Channel(connection)
            connection.close()
        return None

    def close(self) -> None:
        self._socket.close()

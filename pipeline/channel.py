"""Messages between two of our processes on one machine, over `multiprocessing.connection`."""

import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import AuthenticationError, connection
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple


class Channel:
    """One end of a connection, which carries any object that can be pickled except None."""

    def __init__(self, connected: connection.Connection) -> None:
        self._connection = connected
        self._socket = socket.fromfd(connected.fileno(), socket.AF_INET, socket.SOCK_STREAM)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._outbox: SimpleQueue[object] | None = None

    def listen(self, deliver: Callable[[Any], object]) -> None:
        """Deliver each message from a new thread, and None when the other side has gone."""

        def read() -> None:
            try:
                with suppress(EOFError, OSError):
                    while True:
                        deliver(self._connection.recv())
            finally:
                deliver(None)

        Thread(target=read, daemon=True).start()

    def send(self, message: object) -> None:
        """Send a message, which arrives even if this process ends straight afterwards."""
        with suppress(OSError):  # `listen` reports that the other side has gone
            self._connection.send(message)

    def post(self, message: object) -> None:
        """Send without waiting, for when the other side may be frozen. Do not mix with `send`."""
        if self._outbox is None:
            self._outbox = SimpleQueue()
            Thread(target=self._send_all, args=[self._outbox], daemon=True).start()
        self._outbox.put(message)

    def close(self) -> None:
        """End the connection, which also ends the threads that wait on it."""
        if self._outbox is not None:
            self._outbox.put(None)
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _send_all(self, outbox: "SimpleQueue[object]") -> None:
        for message in iter(outbox.get, None):
            self.send(message)


class Address(NamedTuple):
    """Where a `ChannelServer` listens, and the key that it asks for."""

    place: tuple[str, int]
    key: bytes

    def connect(self) -> Channel:
        return Channel(connection.Client(self.place, authkey=self.key))


class ChannelServer:
    """A port on loopback. Each client that knows its key is passed to `accept`, from a thread."""

    def __init__(self, accept: Callable[[Channel], object]) -> None:
        self._listener = connection.Listener(("127.0.0.1", 0), backlog=socket.SOMAXCONN)
        self.address = Address(self._listener.address, secrets.token_bytes(32))
        self._accept = accept
        self._is_closed = False
        Thread(target=self._serve, daemon=True).start()

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            with suppress(OSError):
                socket.create_connection(self.address.place).close()  # which wakes `_serve`

    def _serve(self) -> None:
        with self._listener:
            while True:
                with suppress(OSError):
                    client = self._listener.accept()
                    Thread(target=self._authenticate, args=[client], daemon=True).start()
                if self._is_closed:
                    return

    def _authenticate(self, client: connection.Connection) -> None:
        """Check a client's key. In the listener itself, a silent client would block all others."""
        try:
            connection.deliver_challenge(client, self.address.key)
            connection.answer_challenge(client, self.address.key)
        except (AuthenticationError, EOFError, OSError):
            client.close()
        else:
            self._accept(Channel(client))

"""Bytes to and from a TCP connection or a serial port."""

import os
import select
import socket
import termios

import serial

from boilerhouse.fieldbus.driver import LinkError
from boilerhouse_models.site.sections.buses import FieldBus

_LEAST_CONNECT_S = 2.0


class Port:
    """Open from its making until `close`. Every failure is a `LinkError`."""

    def __init__(self, bus: FieldBus) -> None:
        try:
            if address := bus.host_and_port:
                self._link = socket.create_connection(address, max(bus.timeout_s, _LEAST_CONNECT_S))
                self._link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            else:
                self._link = serial.Serial(
                    bus.link,
                    bus.baud,
                    parity=bus.parity[0].upper(),
                    stopbits=bus.stop_bits,
                    exclusive=True,
                )
        except (OSError, ValueError, termios.error) as error:
            raise _link_error(error) from None
        self._readable = select.poll()
        self._readable.register(self._link, select.POLLIN)

    def send(self, data: bytes) -> None:
        try:
            if os.write(self._link.fileno(), data) < len(data):
                raise LinkError("it takes no more data")
        except OSError as error:
            raise _link_error(error) from None

    def receive(self, wait_s: float) -> bytes:
        """Empty if nothing came in that time."""
        try:
            if not self._readable.poll(max(wait_s, 0) * 1000):
                return b""
            if data := os.read(self._link.fileno(), 4096):
                return data
        except OSError as error:
            raise _link_error(error) from None
        raise LinkError("the other end has closed the connection")

    def close(self) -> None:
        self._link.close()


def _link_error(error: Exception) -> LinkError:
    if "exclusively lock" in str(error):
        return LinkError("another program holds the port")
    number = getattr(error, "errno", None)
    text = os.strerror(number) if number and number > 0 else getattr(error, "strerror", None)
    text = text or str(error)
    return LinkError(text[:1].lower() + text[1:])

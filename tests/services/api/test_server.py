"""The HTTP server's port."""

import socket

import pytest

from tests.support.sites import HEAD, SOLAR
from tests.support.waiting import eventually


@pytest.mark.long
def test_a_port_that_is_taken_during_the_start_is_an_alarm_until_it_is_free(
    boilerhouse, mosquitto, probe
):
    boilerhouse.write_site(HEAD, mosquitto.section, SOLAR)
    # As a second Boilerhouse does, it binds the port first and listens later.
    with socket.socket() as other:
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        other.bind(("127.0.0.1", boilerhouse.port))
        probe.answer = lambda topic, _: (topic.endswith("/gate") and other.listen()) or ()
        boilerhouse.run("gate", "api")
        eventually(lambda: "Cannot listen at" in boilerhouse.log)
        eventually(lambda: any("api:fault" in heard.payload for heard in probe.heard))
        probe.answer = lambda *_: ()
    eventually(lambda: "api:fault" not in boilerhouse.by_id("alarms"))

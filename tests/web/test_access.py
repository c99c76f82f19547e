"""Addresses other than the loopback, with no socket opened on them."""

import socket

import pytest
from aiohttp.test_utils import make_mocked_request

from beatlight.errors import UsageError
from beatlight.web.access import Access
from beatlight.web.address import parse_address
from beatlight.web.server import link


def status(access, host, token=""):
    headers = {"Host": host, "Authorization": f"Bearer {token}"}
    refusal = access.refusal(make_mocked_request("GET", "/api/state", headers))
    return refusal[0] if refusal else 200


@pytest.mark.parametrize("text", ["8080", ":8080", "LocalHost:8080", "[::1]:8080"])
def test_this_machine_alone_is_the_default_and_needs_no_token(text):
    access = Access(parse_address(text))
    assert (status(access, "[::1]:8080"), status(access, "192.0.2.7:8080")) == (200, 403)


@pytest.mark.parametrize("text", ["0.0.0.0:80", "[::]:80", "192.0.2.7:80", "totem.example:80"])
def test_any_other_address_gets_a_new_token_in_its_link(text):
    address = parse_address(text)
    access = Access(address)
    token = link(address, access).partition("#token=")[2]
    assert len(token) >= 16
    assert token != Access(address).token
    own = socket.gethostname().partition(".")[0]
    for host in "192.0.2.7", "localhost", f"{own}.local:80", f"{own}-2.local":
        assert (status(access, host), status(access, host, token)) == (401, 200)
    for host in "other.example", f"{own}-2.example", f"{own}x.local":
        assert status(access, host, token) == 403


def test_a_token_that_is_easy_to_guess_is_refused(monkeypatch):
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", "1234")
    with pytest.raises(UsageError, match="12 to 200"):
        Access(parse_address("0.0.0.0:80"))

"""Who is let in. No socket is opened here."""

import socket

import pytest
from aiohttp.test_utils import make_mocked_request

from beatlight.config import parse_config
from beatlight.errors import BeatlightError, UsageError
from beatlight.redaction import redact
from beatlight.web.access import Access
from beatlight.web.address import parse_address
from beatlight.web.tokens import choose_token, token_path
from tests.support import posix_only

TOKEN = "a-token-for-tests"


def status(access, host, token="", **headers):
    headers |= {"Host": host, "Authorization": f"Bearer {token}"}
    refusal = access.refusal(make_mocked_request("GET", "/api/state", headers))
    return refusal[0] if refusal else 200


@pytest.mark.parametrize("text", ["8080", ":8080", "LocalHost:8080", "[::1]:8080"])
def test_with_no_token_only_this_machines_own_names_pass(text):
    access = Access(parse_address(text), token="")
    assert (status(access, "[::1]:8080"), status(access, "192.0.2.7:8080")) == (200, 403)


@pytest.mark.parametrize("text", ["0.0.0.0:80", "[::]:80", "192.0.2.7:80", "totem.example:80"])
def test_with_the_token_any_address_and_this_machines_name_pass(text):
    access = Access(parse_address(text), TOKEN)
    own = socket.gethostname().partition(".")[0]
    for host in "192.0.2.7", "localhost", f"{own}.local:80", f"{own}-2.local":
        assert (status(access, host), status(access, host, TOKEN)) == (401, 200)
    for host in "other.example", f"{own}-2.example", f"{own}x.local":
        assert status(access, host, TOKEN) == 403


@pytest.mark.parametrize("url", ["https://Home.example/lights/", "https://home.example:443"])
def test_a_proxys_name_is_admitted_and_no_other(url):
    access = Access(parse_address("8080"), TOKEN, url)
    for host in "home.example", "home.example:443", "127.0.0.1:8080":
        assert status(access, host, TOKEN, Origin="https://home.example") == 200
        assert status(access, host, Origin="https://home.example") == 401
        for origin in "https://other.example", "https://home.example:8443", "null":
            assert status(access, host, TOKEN, Origin=origin) == 403
    assert status(access, "other.example", TOKEN) == 403


@pytest.mark.parametrize(
    "url", ["home.example", "https://", "ftp://a", "http://a/#b", "http://a b"]
)
def test_a_proxys_address_must_be_whole(url):
    with pytest.raises(UsageError, match=r"such as https://home\.example/lights/"):
        parse_config(f"web: {{external_url: '{url}'}}")


@posix_only
def test_the_token_lasts_until_it_is_renewed_and_only_its_owner_reads_it():
    assert (choose_token(is_needed=False).text, token_path().exists()) == ("", False)
    first = choose_token(is_needed=True)
    assert len(first.text) >= 16
    assert choose_token(is_needed=True) == first
    token_path().chmod(0o644)
    second = choose_token(is_needed=True, renew=True)
    assert first != second == choose_token(is_needed=True)
    assert token_path().stat().st_mode & 0o777 == 0o600
    assert second.text not in redact(f"GET /api/live?token={second.text}")


@pytest.mark.parametrize(
    ("data", "is_kept"),
    [
        (b"\xef\xbb\xbfa-token-for-tests\r\n", True),
        (b"", False),
        (b"1234", False),
        (b"\xff", False),
    ],
)
def test_a_token_file_is_used_as_saved_or_replaced_if_it_is_damaged(data, is_kept):
    token_path().write_bytes(data)
    token = choose_token(is_needed=True).text
    assert (token == TOKEN, len(token) >= 16) == (is_kept, True)
    assert choose_token(is_needed=True).text == token


def test_a_token_that_cannot_be_stored_still_serves_this_run(caplog):
    token_path().mkdir()
    assert len(choose_token(is_needed=True).text) >= 16
    assert "lasts only for this run" in caplog.text


def test_renewing_never_pretends(monkeypatch):
    def refuse(*_, **__):
        raise OSError(30, "Read-only file system")

    with pytest.raises(UsageError, match="add --phone"):
        choose_token(is_needed=False, renew=True)
    choose_token(is_needed=True)
    monkeypatch.setattr("pathlib.Path.unlink", refuse)
    with pytest.raises(BeatlightError, match="delete that file"):
        choose_token(is_needed=True, renew=True)
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", TOKEN)
    with pytest.raises(UsageError, match="change or unset"):
        choose_token(is_needed=True, renew=True)


def test_a_token_that_is_easy_to_guess_is_refused(monkeypatch):
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", "1234")
    with pytest.raises(UsageError, match="12 to 200"):
        choose_token(is_needed=True)

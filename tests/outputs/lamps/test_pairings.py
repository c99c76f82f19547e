"""The file of keys."""

import os

import pytest

from beatlight.errors import BeatlightError
from beatlight.outputs.lamps.pairings import Pairings
from beatlight.redaction import redact
from tests.support import posix_only


@pytest.fixture
def pairings(tmp_path):
    pairings = Pairings(tmp_path / "new folder" / "config.yaml")
    pairings.add({"one": {"token": "first-s3cret"}})
    return pairings


@posix_only
def test_only_its_owner_can_read_it_even_after_a_careless_copy(pairings):
    assert pairings.path.stat().st_mode & 0o777 == 0o600
    pairings.path.chmod(0o644)
    pairings.read()
    assert pairings.path.stat().st_mode & 0o777 == 0o600


@posix_only
def test_root_leaves_it_to_the_user_of_the_service(pairings):
    if os.getuid():
        pytest.skip("needs root")
    os.chown(pairings.path, 1234, -1)
    pairings.add({"two": {"token": "second-s3cret"}})
    assert pairings.path.stat().st_uid == 1234


def test_a_new_key_joins_the_others_and_none_reaches_a_traceback(pairings):
    pairings.add({"two": {"token": "second-s3cret"}})
    assert list(pairings.read()) == ["one", "two"]
    assert [file.name for file in pairings.path.parent.iterdir()] == ["pairings.json"]
    assert "s3cret" not in redact("GET /first-s3cret/second-s3cret")


@pytest.mark.parametrize("data", [b'{"one": {"token": "s3cr', b'["s3cret"]', b"\xff\xfe"])
def test_a_damaged_file_is_neither_quoted_nor_overwritten(pairings, data):
    pairings.path.write_bytes(data)
    with pytest.raises(BeatlightError, match=r"is damaged; empty it, and pair the lamps again$"):
        pairings.add({})
    assert pairings.path.read_bytes() == data
    pairings.path.write_bytes(b"\n")
    assert pairings.read() == {}

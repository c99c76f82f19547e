import shutil

import pytest

from tests.support.manual import PROJECT
from tests.support.profiles import PAR, RGB, SPOT, write_profile


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the profiles and the map that the manual's settings name."""
    write_profile(tmp_path, "par", PAR, modes={"6 Channel": PAR, "3 Channel": RGB})
    write_profile(tmp_path, "head", SPOT, modes={"Basic": SPOT})
    shutil.copy(PROJECT / "docs/images/star.json", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path

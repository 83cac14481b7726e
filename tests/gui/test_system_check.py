import sys

import pytest

from engine.core.errors import InputError
from gui.shell.system_check import ALWAYS, FOR_X11, check_libraries
from tests.support import ROOT


@pytest.mark.skipif(sys.platform != "linux", reason="Qt's wheels are complete elsewhere")
def test_a_missing_library_gets_its_install_command():
    with pytest.raises(InputError, match=r"apt-get install absent-deb\b(.|\n)*dnf install absent-rpm"):
        check_libraries({**ALWAYS, "libabsent.so.9": ("absent-deb", "absent-rpm")})


def test_ci_installs_every_library_that_is_checked_for():
    listed = set((ROOT / "packaging/debian-packages.txt").read_text().split())
    assert {debian for debian, _ in (ALWAYS | FOR_X11).values()} <= listed

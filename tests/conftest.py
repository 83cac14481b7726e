import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["QT_QPA_PLATFORM"] = os.environ.get("TEST_QT_PLATFORM", "offscreen" if os.name != "nt" else "windows")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A file's tests share costly fixtures, so one process runs them. A real display has one focus and clipboard."""
    if not config.pluginmanager.hasplugin("xdist"):
        return
    one_display = os.environ["QT_QPA_PLATFORM"] != "offscreen"
    for item in items:
        on_the_display = one_display and "qapp" in item.fixturenames
        item.add_marker(pytest.mark.xdist_group("display" if on_the_display else item.path.stem))


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("SURVIVAL_WORKBENCH_HOME", str(tmp_path / "home"))


@pytest.fixture
def text_file(tmp_path):
    def write(text, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write

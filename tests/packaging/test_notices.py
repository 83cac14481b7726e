"""The notices, made from the packages that are installed."""

import re
import tomllib
from importlib import metadata

import notices
import pytest

from tests.support import ROOT

PINS = [line.split("==") for line in (ROOT / "packaging/requirements.txt").read_text("utf-8").splitlines()[1:]]


@pytest.fixture(scope="module")
def texts():
    return {notice.title: notice.text for notice in notices.notices(notices.pinned_packages())}


def text_of(texts, package):
    return texts[f"{package} {metadata.version(package)}"]


def test_every_pinned_package_is_named_with_its_terms(texts):
    assert len(PINS) > 10
    for name, _ in PINS:
        assert re.search(r"(?i)copyright", text_of(texts, name)), name


def test_whatever_a_pinned_package_needs_is_pinned_too():
    def plain(name):
        return re.match(r"[\w.-]+", name)[0].lower().replace("_", "-")

    needed = {plain(need) for name, _ in PINS for need in metadata.requires(name) or () if "extra" not in need}
    assert needed <= {plain(name) for name, _ in PINS}


def test_qts_copyright_line_is_the_one_in_its_own_bill_of_materials(texts):
    bill = next(file for file in metadata.files("PySide6_Essentials") if file.match("pyside6-essentials-*.spdx"))
    assert f"PackageCopyrightText: <text>{texts['Qt'].splitlines()[0]}" in bill.read_text("utf-8")


@pytest.mark.parametrize(
    ("package", "inside"),
    [
        ("PySide6_Essentials", ["HarfBuzz", "FreeType Team", "PCRE2", "libpng", "libtiff", "Independent JPEG Group"]),
        ("python-calamine", ["Johann Tuffe", "\npyo3 ", "\nzip ", "\nchrono ", "WHATWG"]),
        ("pyreadstat", ["ReadStat", "Evan Miller", "libiconv"]),
        ("lxml", ["libxml2", "libxslt", "libiconv"]),
        ("chardet", ["Dan Blanchard"]),
    ],
)
def test_the_code_inside_a_package_is_credited(texts, package, inside):
    text = text_of(texts, package).replace("\n    ", " ")
    assert [name for name in inside if name not in text] == []


def test_chardet_has_both_of_its_disputed_licences(texts):
    text = " ".join(text_of(texts, "chardet").split())
    assert [part for part in ("0BSD", "LGPL-2.1", "Mark Pilgrim", "disputes") if part not in text] == []
    assert "Version 2.1, February 1999" in texts["Licence text: LGPL-2.1"]


def test_the_font_has_its_holders_and_its_licence(texts):
    (text,) = (text for title, text in texts.items() if title.startswith("Liberation Sans"))
    assert all(part in text for part in ("Google", "Red Hat", "SIL OPEN FONT LICENSE Version 1.1", "DISCLAIMER"))


def test_no_entry_is_lost_under_a_misspelt_package():
    listed = set(tomllib.loads((notices.TEXTS / "inside.toml").read_text("utf-8")))
    assert listed - {name for name, _ in PINS} == {"Python"}


def test_a_licence_without_its_text_stops_the_build(texts, tmp_path, monkeypatch):
    assert "Permission is hereby granted" in texts["Licence text: MIT"]
    (tmp_path / "inside.toml").touch()
    monkeypatch.setattr(notices, "TEXTS", tmp_path)
    with pytest.raises(LookupError, match=r"python-calamine.*MIT"):
        notices.notices(["python-calamine"])

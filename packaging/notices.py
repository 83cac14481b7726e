"""The text of THIRD-PARTY-NOTICES.txt: whose code is in a bundle, and on what terms."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import textwrap
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
TEXTS = HERE / "licences"
FONT_LICENCE = HERE.parent / "resources" / "fonts" / "LICENSE.txt"
NOTICE_WORDS = ("licen", "copying", "notice")
GIVEN_AWAY = {"CC0-1.0", "public-domain"}
WITHOUT_TEXT = {*GIVEN_AWAY, "unrestricted", "Python-2.0"}  # the last has its text with Python's own
QT = """Copyright (C) The Qt Company Ltd. and other contributors.

Qt, PySide6 and Shiboken are used unchanged under the GNU Lesser General Public License, version 3
(LGPL-3.0), whose text is at the end with that of the GPL-3.0 on which it builds. They are separate
library files, which you may replace with your own build. The Qt Company publishes their source code
at qt.io. The code of others inside Qt is listed under PySide6_Essentials."""
INSTALLER = """Copyright (C) 1999-2021 Nullsoft and Contributors, under the Zlib licence. Its LZMA decoder is
copyright (C) 1999-2006 Igor Pavlov, under the Common Public License 1.0 with an exception for linking.
The source code of both is at nsis.sourceforge.io."""


@dataclass(frozen=True)
class Notice:
    title: str
    text: str

    def __str__(self) -> str:
        return f"{'=' * 78}\n{self.title}\n{'=' * 78}\n{self.text.strip()}\n"


@dataclass(frozen=True)
class Component:
    """Code of others that is compiled into a package."""

    name: str
    licence: str
    holders: str
    remark: str = ""

    def missing_texts(self) -> list[str]:
        names = set(re.findall(r"[\w.-]+", re.sub(r"WITH \S+", "", self.licence))) - {"AND", "OR"} - WITHOUT_TEXT
        return sorted(name for name in names if not (TEXTS / f"{name}.txt").exists())

    def __str__(self) -> str:
        claim = "By" if self.licence in GIVEN_AWAY else "Copyright"
        about = textwrap.wrap(f"{claim} {self.holders.removesuffix('.')}. {self.remark}", 96)
        return "\n    ".join([f"{self.name}: {self.licence}", *about])


def pinned_packages() -> list[str]:
    return re.findall(r"^([\w.-]+)==", (HERE / "requirements.txt").read_text("utf-8"), re.MULTILINE)


def _read(file: metadata.PackagePath) -> str:
    return Path(file.locate()).read_text("utf-8", "replace")


def _rust_crates(package: metadata.Distribution) -> Iterator[Component]:
    """From the bill of materials that a wheel built with Rust carries."""
    for file in package.files or ():
        if file.match("sboms/*.cyclonedx.json"):
            for crate in json.loads(_read(file))["components"]:
                if crate.get("scope") != "excluded":  # those only build the others
                    yield Component(
                        name=f"{crate['name']} {crate['version']}",
                        licence=" AND ".join(" ".join(terms["expression"].split()) for terms in crate["licenses"]),
                        holders=re.sub(r" <.*?>", "", crate.get("author") or f"the authors of {crate['name']}"),
                    )


def _inside(name: str, found: Iterable[Component] = ()) -> list[str]:
    """The paragraphs about what is compiled into a package, if anything is."""
    listed = tomllib.loads((TEXTS / "inside.toml").read_text("utf-8")).get(name, ())
    components = [*(Component(**entry) for entry in listed), *found]
    for component in components:
        if missing := component.missing_texts():
            raise LookupError(f"{component.name}, in {name}, needs the text of {missing} in {TEXTS}.")
    heading = "It holds the following. Their licences' texts are at the end."
    return [heading, "\n".join(map(str, components))] if components else []


def _package_notice(name: str) -> Notice:
    package = metadata.distribution(name)
    stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or ()
    texts = [
        _read(file)
        for file in package.files or ()
        if any(word in str(file).lower() for word in NOTICE_WORDS) and file.suffix not in (".py", ".pyc")
    ]
    return Notice(f"{name} {package.version}", "\n\n".join([*stated, *texts, *_inside(name, _rust_crates(package))]))


def _python_notice() -> Notice:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).exists():
            text = "\n\n".join([path.read_text("utf-8", "replace"), *_inside("Python")])
            return Notice(f"Python {platform.python_version()}", text)
    raise LookupError("This Python has no LICENSE.txt, which a bundle must carry. Build with another.")


def _system_notices(libraries: Iterable[str]) -> Iterator[Notice]:
    """For the libraries that PyInstaller took from a Debian or Ubuntu system."""
    names = [f"*/{Path(path).name}" for path in libraries if path.startswith(("/lib", "/usr/lib"))]
    if not names or not shutil.which("dpkg-query"):
        return
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True, check=False).stdout
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield Notice(package, path.read_text("utf-8", "replace"))


def notices(packages: Iterable[str], libraries: Iterable[str] = ()) -> list[Notice]:
    return [
        Notice("Qt", QT),
        *map(_package_notice, packages),
        _python_notice(),
        Notice("Liberation Sans 2.1.5 (the font, unchanged)", FONT_LICENCE.read_text("utf-8")),
        Notice("NSIS (in the Windows installer and uninstaller)", INSTALLER),
        *_system_notices(libraries),
        *(Notice(f"Licence text: {path.stem}", path.read_text("utf-8")) for path in sorted(TEXTS.glob("*.txt"))),
    ]

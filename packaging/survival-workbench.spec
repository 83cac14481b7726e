# PyInstaller's description of the self-contained folder. Run it through build_bundle.py.
import re
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
sys.path[:0] = [str(ROOT)]
from engine.version import PRODUCT, VERSION

UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "QuickWidgets", "Sql", "Xml", "DBus", "Designer", "Help", "UiTools", "Concurrent", "PrintSupport")),
    *(f"scipy.{name}" for name in ("stats", "signal", "ndimage", "optimize", "interpolate", "integrate", "sparse", "spatial", "fft", "io", "cluster")),
    *("pyqtgraph.opengl", "pyqtgraph.examples", "tkinter", "ssl", "_ssl", "readline", "sqlite3", "curses"),
    *("pytest", "hypothesis", "openpyxl", "mypy", "pygments", "rich", "setuptools", "matplotlib", "pandas"),
]
UNUSED_FILES = re.compile(
    r"Qt/translations|PySide6/translations|opengl32sw|Qt6?(Network|Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs)"
    r"|plugins/(tls|networkinformation|generic|egldeviceintegrations|imageformats/(?!(lib)?qtiff)|iconengines)"
    r"|platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d)|platformthemes/libqgtk3"
    # The C++ runtime must be the machine's own, or its graphics drivers do not load.
    r"|libstdc\+\+\.so|libgcc_s\.so|libgbm\.so"
    r"|lib(gtk|gdk|atk|atspi|pango|cairo|epoxy|harfbuzz|pixman|thai|datrie|fribidi|graphite)"
)

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[
        *((str(ROOT / "resources" / name), f"resources/{name}") for name in ("examples", "published")),
        *((str(ROOT / "resources" / name), "resources") for name in ("icon.png", "self_test.json")),
        (str(ROOT / "docs"), "resources/manual"),
    ],
    hiddenimports=["gui.outcome"],
    excludes=UNUSED_MODULES,
    module_collection_mode={"docx": "pyz+py"},  # it finds its templates through its own source folders
)
binaries, datas = (
    [entry for entry in entries if not UNUSED_FILES.search(entry[0].replace("\\", "/"))]
    for entries in (analysis.binaries, analysis.datas)
)
Path(workpath, "sources.txt").write_text("\n".join(entry[1] for entry in binaries), "utf-8")
modules = PYZ(analysis.pure)

branding = {}
if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {"ProductName": PRODUCT, "FileDescription": PRODUCT, "ProductVersion": VERSION, "FileVersion": VERSION}
    table = info.StringTable("040904B0", [info.StringStruct(*item) for item in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])
    version = info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])
    branding = {"icon": str(ROOT / "packaging" / "icon.ico"), "version": version}

# One program with no console, for a double click, and one with, for the commands.
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, **branding)
    for name, console in (("SurvivalWorkbench", False), ("survival-workbench", True))
]
COLLECT(*programs, binaries, datas, name="survival-workbench")

# PyInstaller's description of the self-contained folder. Run it through build_bundle.py.
import sys
from pathlib import Path

HERE = Path(SPECPATH)
sys.path[:0] = [str(HERE), str(HERE.parent)]
from contents import ROOT, UNSEEN_MODULES, UNUSED_MODULES, data_files, is_used
from engine.core.program import CONSOLE_NAME, WINDOWED_NAME
from engine.version import PRODUCT, VERSION

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=data_files(),
    hiddenimports=UNSEEN_MODULES,
    excludes=UNUSED_MODULES,
    module_collection_mode={
        "docx": "pyz+py",  # it finds its templates through its own source folders
        "chardet": "py",  # the notices say that its folder can be replaced
    },
)
binaries, datas = (
    [(destination, source, kind) for destination, source, kind in entries if is_used(destination)]
    for entries in (analysis.binaries, analysis.datas)
)
Path(workpath, "sources.txt").write_text("\n".join(source for _, source, _ in binaries), "utf-8")
modules = PYZ(analysis.pure)

branding = {}
if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {"ProductName": PRODUCT, "FileDescription": PRODUCT, "ProductVersion": VERSION, "FileVersion": VERSION}
    table = info.StringTable("040904B0", [info.StringStruct(*item) for item in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])
    version = info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])
    branding = {"icon": str(HERE / "icon.ico"), "version": version}

# One program with no console, for a double click, and one with, for the commands.
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False, **branding)
    for name, console in ((WINDOWED_NAME, False), (CONSOLE_NAME, True))
]
folder = COLLECT(*programs, binaries, datas, name="survival-workbench")

if sys.platform == "darwin":
    identifier = "survival-workbench.app"
    project_type = "survival-workbench.project"
    BUNDLE(
        folder,
        name=f"{PRODUCT}.app",
        icon=str(HERE / "icon.icns"),
        version=VERSION,
        bundle_identifier=identifier,
        info_plist={
            # PyInstaller would take these three from the program with the console.
            "CFBundleExecutable": WINDOWED_NAME,
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": f"{PRODUCT} project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["swb"]},
                }
            ],
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": f"{PRODUCT} project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
        },
    )

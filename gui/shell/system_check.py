"""What Qt needs from a Linux system, checked first because Qt itself would only abort."""

import ctypes
import os
import sys

from engine.core.errors import InputError

# Each library, with its package on Debian or Ubuntu and on Fedora.
ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
FOR_X11 = {
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def check_libraries(needed: dict[str, tuple[str, str]] = ALWAYS) -> None:
    missing = []
    for library, packages in needed.items() if sys.platform == "linux" else ():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(packages)
    if missing:
        debian, fedora = (" ".join(dict.fromkeys(names)) for names in zip(*missing, strict=True))
        raise InputError(
            f"System libraries that Qt needs are missing. Install them with:\n  sudo apt-get install {debian}    "
            f"(Debian, Ubuntu)\n  sudo dnf install {fedora}    (Fedora)"
        )


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def check_display() -> None:
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if sys.platform != "linux" or platform != "xcb":
        check_libraries()
        return
    remedy = (
        "Start it from a desktop session, or connect with ssh -X. The commands need no display: "
        "try analyze --example veteran."
    )
    if not os.environ.get("DISPLAY"):
        raise InputError(f"There is no display for the window. {remedy}")
    check_libraries(ALWAYS | FOR_X11)
    if not _x_server_answers():
        raise InputError(f"The display {os.environ['DISPLAY']} does not answer. {remedy}")

"""Whether a window can open. Qt aborts the process when it cannot, so this asks first, without Qt."""

import ctypes
import os
import sys
from pathlib import Path


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    checks = {"xcb": _x_answers, "wayland": _wayland_answers}
    platforms = (os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb").split(";")
    names = [platform.split(":")[0].split("-")[0] for platform in platforms]
    return any(name not in checks or checks[name]() for name in names)


def _wayland_answers() -> bool:
    if not (name := os.environ.get("WAYLAND_DISPLAY")):
        return False
    import socket

    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", "")) / name))
        except OSError:
            return False
    return True


def _x_answers() -> bool:
    """Whether the X server accepts a connection.

    The connection stays open, since an X server resets when its last client leaves and would then refuse Qt.
    """
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return False
    xcb.xcb_connect.restype = ctypes.c_void_p
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))

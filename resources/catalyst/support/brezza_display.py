"""A virtual X display, without which ParaView cannot draw on a machine that has no screen."""

import contextlib
import ctypes
import os
import secrets
import shutil
import struct
import subprocess
from typing import Iterator


def display_works() -> bool:
    try:
        xlib = ctypes.CDLL("libX11.so.6")
    except OSError:
        return False
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    # The connection stays open. A server resets when its last client leaves, and meanwhile refuses others.
    return bool(os.environ.get("DISPLAY") and xlib.XOpenDisplay(None))


def authority_file() -> str:
    """A file in memory with a random cookie, which keeps other users off the display."""
    any_address = 0xFFFF
    entries = (b"", b"", b"MIT-MAGIC-COOKIE-1", secrets.token_bytes(16))
    descriptor = os.memfd_create("Xauthority")
    os.write(descriptor, struct.pack(">H", any_address))
    os.write(descriptor, b"".join(struct.pack(">H", len(entry)) + entry for entry in entries))
    return f"/proc/{os.getpid()}/fd/{descriptor}"


@contextlib.contextmanager
def virtual_display_if_needed() -> Iterator[None]:
    if display_works():
        yield
        return
    program = shutil.which("Xvfb") or shutil.which("Xvfb", path=os.defpath)
    if not program:
        print("There is no display: to save images, install the package xvfb.")
        yield
        return
    authority = authority_file()
    command = [program, "-displayfd", "1", "-auth", authority, "-nolisten", "tcp", "-noreset",
               "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            os.environ.update(DISPLAY=f":{number}", XAUTHORITY=authority)
            yield
        finally:
            server.terminate()

"""What the tests of both windows do on their display."""
import contextlib
import re
import struct
import subprocess
import time

PATIENCE = 40


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout.strip()


def eventually(read, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := read()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


@contextlib.contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def window_manager():
    with running("openbox", "--sm-disable", stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        # It misses a window that opens while it starts, so wait until it obeys a request.
        eventually(lambda: xdotool("set_num_desktops", 1, "get_num_desktops") == "1", "the window manager")
        yield


def focus(title):
    """Waits for a window, and gives it the keyboard."""
    window = eventually(lambda: xdotool("search", "--onlyvisible", "--name", title), title)

    def has_focus():
        xdotool("windowactivate", window)
        return xdotool("getwindowfocus") == window
    eventually(has_focus, f"the focus on {title}")
    return window


def geometry(window):
    """Left, top, width and height, without the frame."""
    report = subprocess.run(["xwininfo", "-id", window], capture_output=True, text=True).stdout
    return tuple(map(int, re.findall(r"(?:Absolute upper-left .|Width|Height): +(-?\d+)", report)))


def pixels(window, left, top, width, height):
    """Four bytes each: blue, green, red and one that is not used."""
    dump = subprocess.run(["xwd", "-silent", "-nobdrs", "-id", window], capture_output=True).stdout
    header = struct.unpack(">25I", dump[:100])
    start, stride = header[0] + 12 * header[19] + 4 * left, header[12]
    return b"".join(dump[start + y * stride:start + y * stride + 4 * width] for y in range(top, top + height))

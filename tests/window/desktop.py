"""What the tests of both windows do on their display."""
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


def pixels(window, left, top, width, height):
    """Four bytes each: blue, green, red and one that is not used."""
    dump = subprocess.run(["xwd", "-silent", "-nobdrs", "-id", window], capture_output=True).stdout
    header = struct.unpack(">25I", dump[:100])
    start, stride = header[0] + 12 * header[19] + 4 * left, header[12]
    return b"".join(dump[start + y * stride:start + y * stride + 4 * width] for y in range(top, top + height))

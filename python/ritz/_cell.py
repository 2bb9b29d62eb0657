"""Runs one cell of a notebook, for the kernel and the magic alike, and shows its plots."""
import base64
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ._errors import ScriptError
from ._interpreter import Interpreter
from ._plots import Plot, film, shown_width

# A statement that plots more often than this, without and with `wait=true`, is shown as a film.
MOST_STILLS = 6
MOST_WAITING_STILLS = 40
MOST_FRAMES = 32
LARGEST_FILM_BYTES = 20_000_000


class Output(NamedTuple):
    """As Jupyter's `display_data` has them, by MIME type."""
    data: dict[str, str]
    metadata: dict[str, Any]


# Takes an output, the identifier of its place in the notebook, and whether it replaces what is there.
Publish = Callable[[Output, str, bool], object]


def run_cell(script: Interpreter, text: str, name: str, publish: Publish) -> None:
    sequences: dict[object, _Sequence] = {}

    def show(plot: Plot) -> None:
        key = plot.film or plot.place
        if key not in sequences:
            sequences[key] = _Sequence(publish)
        sequences[key].add(plot)

    earlier, script.on_plot = script.on_plot, show
    try:
        script.run_typed(text, name)
    finally:
        try:
            script.end_plots()
            for sequence in sequences.values():
                sequence.finish()
        finally:
            script.on_plot = earlier


def traceback_of(error: BaseException) -> list[str]:
    """The script's own message, with no frames of Python. Ctrl-C has the place as its cause."""
    shown = error.__cause__ if isinstance(error, KeyboardInterrupt) else error
    if not isinstance(shown, ScriptError):
        return [f"{type(error).__name__}: {error}"]
    return [line.replace("error:", "\x1b[1;31merror:\x1b[0m", 1) if number == 0 else line
            for message in shown.messages for number, line in enumerate(message.rendered.splitlines())]


class _Sequence:
    """The plots of one statement, or of one `movie=`: a few pictures, or else one that moves and ends as a film."""

    def __init__(self, publish: Publish) -> None:
        self._publish = publish
        self._places: list[str] = []
        self._is_film = False
        self._count = 0
        # Every `_stride`th plot, so that a long run takes bounded memory.
        self._frames: list[Plot] = []
        self._stride = 1
        self._next_drawing = 0.0

    def add(self, plot: Plot) -> None:
        self._last = plot
        if self._count % self._stride == 0:
            self._frames.append(plot)
        if len(self._frames) > MOST_FRAMES:
            self._frames, self._stride = self._frames[::2], 2 * self._stride
        self._count += 1
        most_stills = 1 if plot.film else MOST_WAITING_STILLS if plot.waits else MOST_STILLS
        if self._count <= most_stills and not self._is_film:
            self._places.append(uuid.uuid4().hex)
            self._publish(_picture(plot), self._places[-1], False)
        else:
            self._move_on(plot)

    def finish(self) -> None:
        if not self._is_film:
            return
        still = _picture(self._last)
        path = Path(self._last.film)
        if path.is_file() and path.stat().st_size <= LARGEST_FILM_BYTES:
            bytes_, is_video = path.read_bytes(), path.suffix.lower() == ".mp4"
        else:
            bytes_, is_video = film(self._frames + [self._last] * (self._frames[-1] is not self._last), fps=8), False
        size = f'width="{still.metadata["image/png"]["width"]}"'
        still.data["text/html"] = (
            f'<video {size} controls loop src="data:video/mp4;base64,{_base64(bytes_)}"></video>' if is_video else
            f'<img {size} alt="A film of {self._count} plots" src="data:image/gif;base64,{_base64(bytes_)}">')
        self._publish(still, self._places[0], True)

    def _move_on(self, plot: Plot) -> None:
        self._is_film = True
        while len(self._places) > 1:
            self._publish(Output({"text/plain": ""}, {}), self._places.pop(), True)
        start = time.monotonic()
        if start >= self._next_drawing:
            self._publish(_picture(plot), self._places[0], True)
            # Drawing takes no more than a fifth of the run.
            self._next_drawing = start + max(5 * (time.monotonic() - start), 0.25)


def _picture(plot: Plot) -> Output:
    png = plot.png()
    return Output({"image/png": _base64(png), "text/plain": f"<the plot of line {plot.place.line}>"},
                  {"image/png": {"width": shown_width(png)}})


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()

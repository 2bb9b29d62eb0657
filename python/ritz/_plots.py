"""The pictures that a script's `plot` makes."""
from collections.abc import Iterable

from . import _core
from ._errors import Place


class Plot:
    """What one call of `plot` has shown. It is drawn when it is asked for, also after the script has gone on.

    `place` is that of the statement, `waits` its `wait=`, and `film` the file that `movie=` has added it to, or "".
    """

    def __init__(self, scene: _core.Scene) -> None:
        self._scene = scene
        place, self.waits, self.film = scene.describe()
        self.place = Place(*place)

    def png(self) -> bytes:
        return _core.png(self._scene)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """For notebooks, at a size that stays sharp on a dense screen."""
        png = self.png()
        return png, {"width": shown_width(png)}


def shown_width(png: bytes) -> int:
    return int.from_bytes(png[16:20], "big") // 2


def film(plots: Iterable[Plot], fps: float = 10) -> bytes:
    """An animated GIF of these plots."""
    return _core.gif([plot._scene for plot in plots], fps)

"""Drawing pictures, with smooth edges and text that fits."""

import io
import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from PIL import Image, ImageDraw, ImageFont

Point = tuple[float, float]

_MOST_PIXELS = 16_000_000
# Pillow's own font has only Latin letters, so a fuller one is used where the system has it.
_FONTS = ("DejaVuSans.ttf", "Arial Unicode.ttf", "arial.ttf")


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in _FONTS:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)


def width_of(text: str, size: int) -> float:
    """How wide a line of text is drawn."""
    return _font(2 * size).getlength(text) / 2


class Canvas:
    """Drawn at twice its size and then reduced, since Pillow does not smooth lines. A huge one is drawn smaller."""

    def __init__(self, width: float, height: float, colour: str) -> None:
        self.scale = min(2, math.sqrt(_MOST_PIXELS / (width * height)))
        self.image = Image.new("RGB", (math.ceil(width * self.scale), math.ceil(height * self.scale)), colour)
        self.pen = ImageDraw.Draw(self.image)

    def _scaled(self, points: Sequence[Point]) -> list[Point]:
        return [(x * self.scale, y * self.scale) for x, y in points]

    def _thickness(self, width: float) -> int:
        return max(1, round(width * self.scale))

    def line(self, points: Sequence[Point], colour: str, width: float, dashed: bool = False) -> None:
        """Draw a line through the points."""
        travelled = 0.0
        for start, other in pairwise(points) if dashed else ():
            if travelled % 12 < 7:
                self.line([start, other], colour, width)
            travelled += math.dist(start, other)
        if not dashed:
            self.pen.line(self._scaled(points), colour, self._thickness(width))

    def arrowhead(self, towards_from: Point, tip: Point, colour: str) -> None:
        """Draw the head of an arrow."""
        angle = math.atan2(towards_from[1] - tip[1], towards_from[0] - tip[0])
        wings = [(tip[0] + 14 * math.cos(angle + turn), tip[1] + 14 * math.sin(angle + turn)) for turn in (-0.4, 0.4)]
        self.pen.polygon(self._scaled([tip, *wings]), colour)

    def box(self, corner: Point, size: Point, fill: str | None, edge: str | None = None, radius: float = 0) -> None:
        """Draw a rectangle."""
        corners = self._scaled([corner, (corner[0] + size[0], corner[1] + size[1])])
        self.pen.rounded_rectangle(corners, radius * self.scale, fill, edge, self._thickness(1.5))

    def circle(self, centre: Point, radius: float, fill: str | None, edge: str, width: float = 1.5) -> None:
        """Draw a circle."""
        self.pen.circle(self._scaled([centre])[0], radius * self.scale, fill, edge, self._thickness(width))

    def polygon(self, points: Sequence[Point], fill: str, edge: str) -> None:
        """Draw a closed shape through the points."""
        self.pen.polygon(self._scaled(points), fill)
        self.line([*points, points[0]], edge, 1.5)

    def text(
        self,
        centre: Point,
        text: str,
        size: float,
        colour: str,
        width: float = math.inf,
        lines: int = 1,
        halo: str | None = None,
    ) -> None:
        """Write text at a point."""
        font = _font(max(1, round(size * self.scale)))
        fitted = self._fitted(text.split(), font, width * self.scale, lines)
        for number, line in enumerate(fitted):
            (at,) = self._scaled([(centre[0], centre[1] + (number - (len(fitted) - 1) / 2) * size * 1.15)])
            self.pen.text(
                at, line, colour, font, "mm", stroke_width=self._thickness(3) if halo else 0, stroke_fill=halo
            )

    @staticmethod
    def _fitted(
        words: list[str], font: ImageFont.FreeTypeFont | ImageFont.ImageFont, width: float, most: int
    ) -> list[str]:
        lines: list[str] = []
        for word in words:
            if lines and (len(lines) == most or font.getlength(f"{lines[-1]} {word}") <= width):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        for number, line in enumerate(lines):
            while len(line) > 2 and font.getlength(line) > width:
                line = lines[number] = line[:-2] + "…"
        return lines

    def png(self) -> bytes:
        """The finished picture."""
        file = io.BytesIO()
        (self.image.reduce(2) if self.scale == 2 else self.image).save(file, "PNG")
        return file.getvalue()

"""A picture as what to write to the terminal, at a size that fits it."""

import math

import numpy as np

from codo.frontends.repl import characters, protocols
from codo.frontends.repl.characters import ALPHABETS, CELL_HEIGHT, CELL_WIDTH, Caption
from codo.frontends.repl.terminal import Terminal
from codo.geometry.affine import IDENTITY
from codo.geometry.colour import Colour
from codo.geometry.picture import Picture
from codo.geometry.shapes import Clipped, Label, Shape, folded, unfold
from codo.render import labels
from codo.render.frame import Frame, Framing, frame_of
from codo.render.raster import Pixels, rasterize

LARGEST_IMAGE = (1000, 750)  # xterm takes no wider sixel image, and iTerm2 no more pixels at a byte each
MOST_COLUMNS, MOST_ROWS = 120, 40
IMAGE_SHARE = 0.6  # of the window's height
BEHIND_GLASS = Colour(0.8, 0.8, 0.8)  # shows through a transparent background, so that black and white ink both show
_MOST_PARTS = 2000  # that are searched for labels


def drawn(picture: Picture, terminal: Terminal) -> str:
    """With no line end. Empty where the terminal shows no pictures."""
    match terminal.graphics:
        case "kitty":
            return protocols.kitty(_image(picture, terminal))
        case "iterm2":
            return protocols.iterm2(_image(picture, terminal))
        case "sixel":
            return protocols.sixel(_image(picture, terminal), terminal.sixel_colours)
    return _text(picture, terminal) if terminal.graphics in ALPHABETS else ""


def _image(picture: Picture, terminal: Terminal) -> Pixels:
    (columns, rows), (cell_width, cell_height) = terminal.size(), terminal.cell_size()
    room = min((columns - 1) * cell_width, LARGEST_IMAGE[0]), min(rows * cell_height * IMAGE_SHARE, LARGEST_IMAGE[1])
    frame = _frame(picture, room, (1, 1))
    background = BEHIND_GLASS.mix(frame.background, frame.background.alpha)._replace(alpha=1.0)
    return rasterize(picture.shape, frame._replace(background=background))


def _text(picture: Picture, terminal: Terminal) -> str:
    columns, rows = terminal.size()
    room = min(columns - 1, MOST_COLUMNS) * CELL_WIDTH, min(max(rows - 4, 4), MOST_ROWS) * CELL_HEIGHT
    frame = _frame(picture, room, (CELL_WIDTH, CELL_HEIGHT))
    pixels = rasterize(picture.shape, frame)
    captions = _lift_labels(picture.shape, frame, pixels)
    text = characters.as_text(pixels, frame.background, captions, ALPHABETS[terminal.graphics], terminal.coloured)
    return text.strip("\n") or "the picture is blank"


def _frame(picture: Picture, room: tuple[float, float], unit: tuple[int, int]) -> Frame:
    """The picture's own frame, made smaller if it must be, with sides that are multiples of the unit."""
    own = frame_of(picture, Framing())
    share = min(room[0] / own.width, room[1] / own.height, 1.0)
    width, height = (
        step * max(1, math.ceil(side * share / step - 1e-6))
        for side, step in zip((own.width, own.height), unit, strict=True)
    )
    return own if (width, height) == (own.width, own.height) else frame_of(picture, Framing((width, height)))


@folded
def _has_labels(shape: Shape) -> bool:
    return isinstance(shape, Label) or (not isinstance(shape, Clipped) and any(map(_has_labels, shape.parts)))


def _lift_labels(root: Shape, frame: Frame, pixels: Pixels) -> list[Caption]:
    """Rub out the small labels, which would be a smudge in dots, and give them as text."""
    captions = []
    waiting = [(root, IDENTITY)] if _has_labels(root) else []
    for shape, by in waiting:
        if not isinstance(shape, Label):
            if len(waiting) < _MOST_PARTS:
                waiting += [(part, step.then(by)) for part, step in unfold(shape) if _has_labels(part)]
        elif shape.size < 3 * CELL_HEIGHT:
            at, lines = by.then(frame.to_pixels).point(shape.at), labels.lines_of(shape.text, shape.size)
            if 0 <= at.x < frame.width and 0 <= at.y < frame.height:
                rx, ry = labels.half_size(shape.text, shape.size)
                box = np.s_[max(int(at.y - ry), 0) : int(at.y + ry) + 1, max(int(at.x - rx), 0) : int(at.x + rx) + 1]
                pixels[box] = np.round(np.array(frame.background[: pixels.shape[2]]) * 255)
                top = at.y - (len(lines) - 1) / 2 * CELL_HEIGHT
                captions += [Caption(at.x, top + k * CELL_HEIGHT, line) for k, (line, _) in enumerate(lines)]
    return captions

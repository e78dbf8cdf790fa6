"""Pixels as braille, block or ASCII characters.

Paper is left blank and grey or dark ink takes the terminal's own text colour, so a picture suits any theme.
Other inks keep their hue, at a brightness that shows on both black and white.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from prompt_toolkit.utils import get_cwidth

from codo.geometry.colour import WHITE, Colour
from codo.render.raster import Pixels

CELL_WIDTH, CELL_HEIGHT = 8, 16  # pixels drawn for each character
FAINTEST = 0.015  # the least difference from the paper that is ink
FRINGE = 0.45  # a dot with less than this share of a neighbour's ink is a mere edge, and would blur the drawing
STEP = 0.12  # the least difference between two inks that is worth a gap
LUMINANCE = (0.15, 0.3)  # a contrast of at least 3 with black and with white

Shades = NDArray[np.floating[Any]]


class Alphabet(NamedTuple):
    """`weights` has a row for each row of dots in a character. The sum for the inked dots is an index in `glyphs`."""

    weights: tuple[tuple[int, ...], ...]
    glyphs: str


ALPHABETS = {
    "braille": Alphabet(((1, 8), (2, 16), (4, 32), (64, 128)), " " + "".join(map(chr, range(0x2801, 0x2900)))),
    "blocks": Alphabet(((1,), (2,)), " ▀▄█"),
    "ascii": Alphabet(((1,), (2,)), " '.:"),
}


class Caption(NamedTuple):
    """Text to write over the dots, centred on a pixel."""

    x: float
    y: float
    text: str


def as_text(pixels: Pixels, paper: Colour, captions: Iterable[Caption], alphabet: Alphabet, coloured: bool) -> str:
    """The sides of `pixels` are whole numbers of cells."""
    strength = _strength(pixels, paper)
    weights = np.array(alphabet.weights)
    codes = _blocks(_inked(strength, *weights.shape), *weights.shape) @ weights.ravel()
    cells = [[alphabet.glyphs[code] for code in row] for row in codes.tolist()]
    inks = _cell_inks(pixels, strength)
    own_paper = paper.alpha == 1 and paper != WHITE
    colours = _nearest(inks, _palette()) if own_paper else _legible(inks)
    for caption in captions:
        _write(caption, cells, colours, -1 if not own_paper else 231 if _luminance(np.array(paper[:3])) < 0.2 else 16)
    if not coloured:
        return "\n".join("".join(row).rstrip() for row in cells)
    ground = f"\x1b[48;5;{_nearest(np.array(paper[:3]), _palette())}m" if own_paper else ""
    return "\n".join(_line(row, numbers, ground) for row, numbers in zip(cells, colours.tolist(), strict=True))


def _strength(pixels: Pixels, paper: Colour) -> Shades:
    """How far each pixel is from the paper, from 0 to 1."""
    channels = np.moveaxis(pixels, 2, 0).astype(np.float32, order="C") / 255
    ground = np.array(paper[: len(channels)], np.float32)
    if len(channels) == 4:
        channels[:3] *= channels[3]
        ground[:3] *= ground[3]
    strength: Shades = np.abs(channels - ground[:, None, None]).mean(axis=0)
    return strength


def _blocks(array: NDArray[Any], height: int, width: int) -> NDArray[Any]:
    """The array cut into blocks, each flattened along the last axis."""
    rows, columns = array.shape[0] // height, array.shape[1] // width
    return array.reshape(rows, height, columns, width).swapaxes(1, 2).reshape(rows, columns, -1)


def _inked(strength: Shades, down: int, across: int) -> NDArray[np.bool_]:
    """Which dots to ink. One pixel is enough where a dot stands alone, so that nothing small vanishes.

    A filled area leaves a gap beside stronger ink and along a paler line, or lines on it would not show.
    """
    pixels = _blocks(strength, CELL_HEIGHT // down, CELL_WIDTH // across)
    most, least, mean = pixels.max(axis=2), pixels.min(axis=2), pixels.mean(axis=2)
    is_filled = (least >= FAINTEST) & (most - least < FAINTEST)
    fills = sliding_window_view(np.pad(np.where(is_filled, most, 0), 2), (5, 5))
    crossings = (fills[..., 2, :], fills[..., :, 2])
    between = np.max([np.minimum(line[..., :2].max(axis=2), line[..., 3:].max(axis=2)) for line in crossings], axis=0)
    is_gap = np.where(
        is_filled, _around(most) > most + STEP, (most < between + FAINTEST) & (least < between - 2 * STEP)
    )
    inked: NDArray[np.bool_] = (most >= FAINTEST) & (is_filled | (mean >= FRINGE * _around(mean))) & ~is_gap
    return inked


def _around(dots: Shades) -> Shades:
    """The greatest of each dot and its eight neighbours."""
    padded = np.pad(dots, 1)
    rows = np.maximum.reduce([padded[:-2], padded[1:-1], padded[2:]])
    greatest: Shades = np.maximum.reduce([rows[:, :-2], rows[:, 1:-1], rows[:, 2:]])
    return greatest


def _cell_inks(pixels: Pixels, strength: Shades) -> Shades:
    """The colour of each cell's strongest pixel."""
    strongest = _blocks(strength, CELL_HEIGHT, CELL_WIDTH).argmax(axis=2)
    rows, columns = np.indices(strongest.shape)
    inks = pixels[rows * CELL_HEIGHT + strongest // CELL_WIDTH, columns * CELL_WIDTH + strongest % CELL_WIDTH, :3]
    return inks.astype(np.float32) / 255


def _legible(inks: Shades) -> NDArray[np.int64]:
    """Numbers in the terminal's palette, with -1 for its text colour."""
    palette = _palette()
    brightness = _luminance(palette)
    fits = (LUMINANCE[0] <= brightness) & (brightness <= LUMINANCE[1]) & (np.ptp(palette, axis=1) > 0.3)
    numbers = _nearest(_hue(inks), np.where(fits[:, None], _hue(palette), 9))
    return np.where((np.ptp(inks, axis=2) < 0.08) | (inks.max(axis=2) < 0.35), -1, numbers)


def _hue(colours: Shades) -> Shades:
    """Colours at full saturation and brightness, with a little of the original to break ties."""
    least, spread = colours.min(axis=-1, keepdims=True), np.ptp(colours, axis=-1, keepdims=True)
    pure: Shades = (colours - least) / np.maximum(spread, 1e-6) + colours / 2
    return pure


def _nearest(colours: Shades, palette: Shades) -> NDArray[np.int64]:
    distances = (palette**2).sum(axis=1) - 2 * colours @ palette.T
    numbers: NDArray[np.int64] = 16 + distances.argmin(axis=-1)
    return numbers


@cache
def _palette() -> Shades:
    """Colours 16 to 255 of a terminal, which themes leave alone: a cube, then greys."""
    levels = (0, 95, 135, 175, 215, 255)
    cube = [(r, g, b) for r in levels for g in levels for b in levels]
    return np.array(cube + [(8 + 10 * k,) * 3 for k in range(24)], np.float32) / 255


def _luminance(colours: Shades) -> Shades:
    linear = np.where(colours <= 0.04045, colours / 12.92, ((colours + 0.055) / 1.055) ** 2.4)
    luminance: Shades = linear @ np.array([0.2126, 0.7152, 0.0722], np.float32)
    return luminance


def _write(caption: Caption, cells: list[list[str]], colours: NDArray[np.int64], colour: int) -> None:
    row, columns = int(caption.y // CELL_HEIGHT), len(cells[0])
    glyphs: list[str] = []  # one for each cell: a wide character leaves the next one empty
    for character in caption.text:
        if width := get_cwidth(character):
            glyphs += [character, *[""] * (width - 1)]
        elif glyphs:
            glyphs[-1] += character
    if 0 <= row < len(cells) and 0 <= caption.x < columns * CELL_WIDTH:
        glyphs = glyphs[:columns]
        first = min(max(round(caption.x / CELL_WIDTH - len(glyphs) / 2), 0), columns - len(glyphs))
        cells[row][first : first + len(glyphs)] = glyphs
        colours[row, first : first + len(glyphs)] = colour


def _line(cells: list[str], colours: list[int], ground: str) -> str:
    pieces, current = [ground], -1
    for glyph, colour in zip(cells, colours, strict=True):
        if glyph != " " and colour != current:
            pieces.append("\x1b[39m" if colour < 0 else f"\x1b[38;5;{colour}m")
            current = colour
        pieces.append(glyph)
    text = "".join(pieces)
    return text + "\x1b[0m" if ground else text.rstrip() + "\x1b[0m" * (current >= 0)

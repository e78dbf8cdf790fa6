"""Pixels as the escape sequences of kitty, iTerm2 and sixel terminals."""

import base64
import io

import numpy as np
from PIL import Image

from codo.formats import png
from codo.render.raster import Pixels

KITTY_CHUNK = 4096
ITERM2_SEQUENCE = 2**20


def kitty(pixels: Pixels) -> str:
    """`q=2` tells the terminal not to answer, and `m=1` that more follows."""
    data = base64.b64encode(_png(pixels)).decode()
    return "".join(
        f"\x1b_G{'' if start else 'a=T,f=100,'}q=2,m={int(start + KITTY_CHUNK < len(data))};"
        f"{data[start : start + KITTY_CHUNK]}\x1b\\"
        for start in range(0, len(data), KITTY_CHUNK)
    )


def iterm2(pixels: Pixels) -> str:
    """A picture too noisy for one sequence is sent with a palette, at a byte for each pixel at most."""
    data = _png(pixels)
    if len(data) * 4 / 3 > ITERM2_SEQUENCE - 100:
        stream = io.BytesIO()
        Image.fromarray(pixels).quantize().save(stream, "PNG")
        data = stream.getvalue()
    return f"\x1b]1337;File=inline=1;size={len(data)}:{base64.b64encode(data).decode()}\a"


def sixel(pixels: Pixels, colours: int) -> str:
    """Bands of six rows. A band is painted once for each of its colours, with a character for each column."""
    height, width, _ = pixels.shape
    image = Image.fromarray(pixels).quantize(colours, Image.Quantize.MAXCOVERAGE)
    indices = np.asarray(image)
    percents = np.round(np.reshape(image.getpalette() or [], (-1, 3)) * (100 / 255)).astype(int)
    palette = "".join("#{};2;{};{};{}".format(k, *percents[k]) for k in range(int(indices.max()) + 1))
    bands = (_sixel_band(indices[top : top + 6]) for top in range(0, height, 6))
    return f'\x1bP0;1q"1;1;{width};{height}{palette}{"-".join(bands)}\x1b\\'


def _sixel_band(indices: Pixels) -> str:
    colours, places = np.unique(indices, return_inverse=True)
    width = indices.shape[1]
    bits = np.zeros((len(colours), width), np.uint8)
    for row, place in enumerate(places.reshape(indices.shape)):
        bits[place, np.arange(width)] |= 1 << row
    changes = np.ones(bits.shape, bool)
    changes[:, 1:] = bits[:, 1:] != bits[:, :-1]
    starts = np.flatnonzero(changes)
    lengths = np.diff(starts, append=bits.size)
    pieces = []
    for start, length, code in zip(starts.tolist(), lengths.tolist(), bits.ravel()[starts].tolist(), strict=True):
        if start % width == 0:
            pieces.append(f"{'$' if start else ''}#{colours[start // width]}")
        if code or (start + length) % width:
            pieces.append(f"!{length}{chr(63 + code)}" if length > 3 else chr(63 + code) * length)
    return "".join(pieces)


def _png(pixels: Pixels) -> bytes:
    stream = io.BytesIO()
    png.write(stream, pixels)
    return stream.getvalue()

"""PNG. Strips are compressed on all threads, because on a large picture that takes as long as the drawing."""

import struct
from collections.abc import Mapping
from typing import BinaryIO

import numpy as np
from isal import isal_zlib

from codo.render.raster import Pixels
from codo.support import work

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_STRIP_BYTES = 2**20
_ADLER_BASE = 65521


def write(stream: BinaryIO, pixels: Pixels, texts: Mapping[str, str] | None = None) -> None:
    height, width, channels = pixels.shape
    stream.write(
        SIGNATURE + _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2 if channels == 3 else 6, 0, 0, 0))
    )
    for keyword, text in (texts or {}).items():
        stream.write(_chunk(b"iTXt", keyword.encode("latin-1") + b"\0\0\0\0\0" + text.encode(errors="replace")))
    rows = _STRIP_BYTES // (width * channels) + 1

    def compress(top: int) -> tuple[bytes, int, int]:
        strip = pixels[top : top + rows].reshape(-1, width * channels)
        lines = np.zeros((len(strip), 1 + strip.shape[1]), np.uint8)  # each starts with its filter type: none
        lines[:, 1:] = strip
        deflater = isal_zlib.compressobj(3, wbits=-15)  # level 2 does not always give the same bytes
        end = isal_zlib.Z_FINISH if top + rows >= height else isal_zlib.Z_SYNC_FLUSH
        data = (b"" if top else b"\x78\x01") + deflater.compress(lines.data) + deflater.flush(end)
        return _chunk(b"IDAT", data), isal_zlib.adler32(lines.data), lines.size

    low, high = 1, 0
    tops = range(0, height, rows)
    for chunk, checksum, length in work.parallel(compress, tops, "Writing", len(tops)):
        stream.write(chunk)
        high = (high + (checksum >> 16) + length * (low - 1)) % _ADLER_BASE
        low = (low + (checksum & 0xFFFF) - 1) % _ADLER_BASE
    stream.write(_chunk(b"IDAT", struct.pack(">HH", high, low)) + _chunk(b"IEND", b""))


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", isal_zlib.crc32(data, isal_zlib.crc32(kind)))

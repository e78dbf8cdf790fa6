"""What a terminal would make of each kind of output: pixels, or dots."""

import base64
import io
import re
import unicodedata

import numpy as np
from PIL import Image


def from_kitty(text):
    chunks = re.findall(r"\x1b_G([^;]*);([^\x1b]*)\x1b\\", text)
    keys = [dict(pair.split("=") for pair in control.split(",")) for control, _ in chunks]
    assert (keys[0]["a"], keys[0]["f"], keys[0]["q"]) == ("T", "100", "2")
    assert [each["m"] for each in keys] == ["1"] * (len(keys) - 1) + ["0"]
    assert all(set(each) <= {"m", "q"} for each in keys[1:])
    assert all(len(data) <= 4096 and len(data) % 4 == 0 for _, data in chunks)
    return _from_png(base64.b64decode("".join(data for _, data in chunks), validate=True))


def from_iterm2(text):
    [(control, data)] = re.findall(r"\x1b\]1337;File=([^:]*):([^\a]*)\a", text)
    keys, file = dict(pair.split("=") for pair in control.split(";")), base64.b64decode(data, validate=True)
    assert keys["inline"] == "1" and int(keys["size"]) == len(file) and len(control + data) + 14 <= 2**20
    return _from_png(file)


def from_sixel(text):
    [(width, height, body)] = re.findall(r'\x1bP[\d;]*q"1;1;(\d+);(\d+)([^\x1b]*)\x1b\\', text)
    pixels = np.full((int(height), int(width), 3), -1)
    registers, x, top = {}, 0, 0
    commands = list(re.finditer(r"#(\d+)(?:;2;(\d+);(\d+);(\d+))?|([$-])|(?:!(\d+))?([?-~])", body))
    assert "".join(each[0] for each in commands) == body
    for register, *percents, control, repeat, character in (each.groups() for each in commands):
        if register:
            if percents[0]:
                registers[register] = [round(int(each) * 2.55) for each in percents]
            colour = registers[register]
        elif control:
            x, top = 0, top + 6 * (control == "-")
        else:
            for row in range(6):
                if (ord(character) - 63) >> row & 1:
                    pixels[top + row, x : x + int(repeat or 1)] = colour
            x += int(repeat or 1)
            assert x <= int(width)
    assert pixels.min() >= 0, "a pixel was left unpainted"
    return pixels


def plain(text):
    return re.sub(r"\x1b\[[\d;?]*[A-Za-z]", "", text)


def from_braille(text):
    """Goes by Unicode's names for the patterns, such as BRAILLE PATTERN DOTS-147."""
    places = dict(zip("12374568", [(row, column) for column in (0, 1) for row in range(4)], strict=True))
    lines = plain(text).split("\n")
    dots = np.zeros((4 * len(lines), 2 * max(map(len, lines))), bool)
    for y, line in enumerate(lines):
        for x, character in enumerate(line):
            for number in unicodedata.name(character).partition("DOTS-")[2]:
                dots[4 * y + places[number][0], 2 * x + places[number][1]] = True
    return dots


def from_halves(text, upper, lower):
    lines = plain(text).split("\n")
    width = max(map(len, lines))
    return np.array([[each in half for each in line.ljust(width)] for line in lines for half in (upper, lower)])


def cropped(ink):
    rows, columns = np.nonzero(ink)
    return ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def _from_png(data):
    return np.asarray(Image.open(io.BytesIO(data), formats=["PNG"]).convert("RGB"))

"""Prints the seconds that each part of one run takes. Arguments: the program, the size, and when the process began."""

import io
import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

from codo.formats import png
from codo.geometry.shapes import EMPTY
from codo.language.session import Session
from codo.render import chaos
from codo.render.frame import Framing, frame_of
from codo.render.raster import rasterize
from codo.render.shading import shade
from codo.support.files import read_source
from codo.support.work import Work

marks = [float(sys.argv[3]), time.time()]
shading = []


def timed_shade(*arguments: Any, **options: Any) -> Any:
    start = time.time()
    texels = shade(*arguments, **options)
    shading.append(time.time() - start)
    return texels


vars(chaos)["shade"] = timed_shade  # only a chaos game shades in a pass of its own; tiles are shaded as they are drawn
session = Session()
session.execute(read_source(Path(sys.argv[1])))
assert session.picture
frame = frame_of(session.picture, Framing((int(sys.argv[2]), int(sys.argv[2]))))
rasterize(EMPTY, frame._replace(width=1, height=1))  # loads the kernel
marks.append(time.time())
pixels = rasterize(session.picture.shape, frame)
marks.append(time.time())
png.write(io.BytesIO(), pixels)
marks.append(time.time())
again = []
for threads in (1, 2):
    with Work(threads=threads):
        start = time.time()
        rasterize(session.picture.shape, frame)
        again.append(time.time() - start)
start_up, evaluating, drawing, encoding = (later - earlier for earlier, later in pairwise(marks))
print(start_up, evaluating, drawing, sum(shading[:1]), encoding, again[0] / again[1])

"""The limits past which CODO refuses, and the one way to refuse."""

from typing import NamedTuple

from codo.support.errors import CodoError


class Limit(NamedTuple):
    most: int
    unit: str
    hint: str = ""

    def check(self, amount: float) -> None:
        if amount > self.most:
            raise self.refusal()

    def refusal(self) -> CodoError:
        return CodoError(f"this passes the limit of {self.most:,} {self.unit}", hint=self.hint)


FILE_BYTES = Limit(10 * 2**20, "bytes (10 MB) in a file")
NESTING = Limit(200, "levels of nesting", "give the inner parts names of their own")
ITEMS = Limit(10**7, "items in a list")
CHARACTERS = Limit(10**7, "characters in a string")
MAPS = Limit(10**6, "maps in an IFS", "Iterate(F, X, n) draws level n without listing the maps of F^n")
LEVEL = Limit(10**6, "levels", "Attractor(F) is the limit of all levels")
STEPS = Limit(2 * 10**7, "evaluation steps", "--max-steps raises the limit")
PICTURE_SIDE = Limit(16_384, "pixels a side")
CHAOS_POINTS = Limit(10**12, "points in a chaos game")
SEGMENTS = Limit(5 * 10**6, "segments in a vector file", "use a lower level or a smaller --size, or write a PNG")
FRAMES = Limit(10_000, "frames in an animation", "ask for fewer with --frames")
ANIMATION_PIXELS = Limit(10**9, "pixels in all frames of an animation", "use fewer --frames or a smaller --size")
CROSSINGS = Limit(50_000, "crossings of a path with itself, where its inside is measured")
SYMMETRY = Limit(1000, "rotations in the symmetry of a flame")
CONTROL_POINTS = Limit(1000, "control points in a Bézier curve")
LABEL_PIXELS = Limit(2**26, "pixels in a label", "use a smaller size or a shorter text")
UNSETTLED_LEVELS = Limit(
    50_000, "levels of maps that do not settle", "use a lower level, or maps that contract more strongly"
)

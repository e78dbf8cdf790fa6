"""Colour, coverage, stacking, clips, labels and framing."""

import math
import threading

import numpy as np
import pytest

from codo.geometry.picture import Box
from codo.support.work import Cancelled, Work
from tests import reference
from tests.helpers import draw

GASKET = "{Scale(P, 1/2) for P in Vertices(Poly(3))}"
TILES = "{Scale(P, 1/2) for P in Vertices(Poly(4))}"
STAIRS = "{Scale((0, 2), 1/2), Scale((2, 0), 1/2), condensation Rectangle(Origin, (1, 1))}"
SQUARE = Box(-1, -1, 1, 1)


def colours_at(text, *points):
    pixels, frame = draw(text)
    return [tuple(pixels[int(y), int(x)].tolist()) for x, y in reference.to_pixels(frame, np.array(points, float))]


def ink_of(text, size=200):
    return (255 - draw(text, size, SQUARE)[0][..., 0].astype(float)).sum() / 255


def test_coverage_of_a_tiny_raster():
    pixels, _ = draw('Display(Fill(Rectangle((.5, 1), (3, 2.5)), "black"))', 4, Box(0, 0, 4, 4))
    expected = [[255, 255, 255, 255], [191, 128, 128, 255], [128, 0, 0, 255], [255, 255, 255, 255]]
    assert np.abs(pixels[..., 0] - np.array(expected)).max() <= 1


@pytest.mark.parametrize(
    ("shape", "pixels"),
    [
        ('Fill(Circle(Origin, .7), "black")', math.pi * 70**2),
        ('Fill(Poly(4) * Rot(.3) * Scale(.6), "black")', 2 * 60**2),
        ('Fill(Star(5, 2), "black")', 5 * math.sin(math.pi / 5) * (3 - math.sqrt(5)) / 2 * 100**2),
        ("Line((-.5, -.3), (.3, .3))", 100 + math.pi / 4),
        ('Stroke(Circle(Origin, .5), "black", 10)', math.tau * 50 * 10),
        ('Stroke(Line((-.5, 0), Origin, (0, .5)), "black", 20)', 1900 + 1.25 * math.pi * 100),
        ('Clip(Fill(Circle(Origin, .8), "black"), Rectangle(Origin, (1, 1)))', math.pi * 80**2 / 4),
    ],
)
def test_ink_equals_area(shape, pixels):
    assert ink_of(f"Display({shape})") == pytest.approx(pixels, rel=0.01)


@pytest.mark.parametrize("colour", ['"navy"', "RGB(0, 0, .5, .5)"])
@pytest.mark.parametrize("shape", [f"Iterate({TILES}, Poly(4), {n})" for n in (3, 6, 12)] + [f"Attractor({TILES})"])
def test_tiles_leave_no_seams(shape, colour):
    pixels, _ = draw(f"Display(Fill({shape}, {colour}) * Rot(10°))", 200, Box(-0.4, -0.4, 0.4, 0.4))
    assert np.ptp(pixels.reshape(-1, 3), axis=0).max() <= 1


def test_later_shapes_lie_on_top_and_translucent_ones_blend():
    program = """Display(Fill(Rectangle(Origin, (2, 1)), "red"), Fill(Rectangle((1, 0), (4, 1)), RGB(0, 0, 1, .5)))
    Display(Fill(Rectangle((3, 0), (5, 1)), RGB(0, 0, 1, .5)))"""
    found = colours_at(program, (0.5, 0.5), (1.5, 0.5), (2.5, 0.5), (3.5, 0.5))
    assert np.abs(np.array(found) - [(255, 0, 0), (128, 0, 128), (128, 128, 255), (64, 64, 255)]).max() <= 1


def test_a_translucent_stroke_does_not_darken_at_its_joins():
    assert draw("Display(Stroke(Star(5, 2), RGB(0, 0, 0, .5), 12))")[0].min() in (127, 128)


def test_the_innermost_style_wins_and_fill_draws_no_outline():
    pixels, _ = draw('Display(Fill(Fill(Poly(5), "red"), "blue"))')
    assert (pixels[..., 0] == 255).all()
    assert colours_at('Display(Stroke(Stroke(Fill(Poly(4), "red"), "lime", 9), "blue", 20))', (0, 0), (0.5, 0.5)) == [
        (255, 0, 0),
        (0, 255, 0),
    ]


def test_no_map_changes_a_width_but_scale_does():
    line = "Display(Line((-2, 0), (2, 0)) * Scale(1, 50))"
    assert ink_of(line) == pytest.approx(200, rel=0.01)
    pixels, _ = draw(line, 200, SQUARE, scale=3)
    assert pixels.shape == (600, 600, 3)
    assert (255 - pixels[..., 0]).sum() / 255 == pytest.approx(1800, rel=0.01)


def test_nested_clips_intersect_and_do_not_leak():
    program = """Canvas(view = Rectangle((-2, -2), (2, 2)))
    Display(Fill(Rectangle((-2, -2), (2, 2)), "red"))
    Display(Clip(Clip(Fill(Circle(Origin, 9), "blue"), Circle((-.5, 0), 1)), Circle((.5, 0), 1)))"""
    assert colours_at(program, (0, 0), (-1, 0), (1, 0)) == [(0, 0, 255), (255, 0, 0), (255, 0, 0)]


@pytest.mark.parametrize("shape", [f"Iterate({GASKET}, Poly(3), 2, ", f"Attractor({GASKET}, ", f"Chaos({GASKET}, "])
def test_colours_follow_the_first_map(shape):
    pixels, _ = draw(f'Display({shape}colors = ["red", "lime", "blue"]))')
    height, width, _ = pixels.shape
    parts = (
        pixels[: height // 2 - 2],
        pixels[height // 2 + 2 :, : width // 2 - 2],
        pixels[height // 2 + 2 :, width // 2 + 2 :],
    )
    for channel, part in enumerate(parts):
        assert (part[..., channel] == 255).all()
        assert part.min() < 60


def test_colours_by_depth_run_from_the_largest_copy():
    level = f'Iterate({STAIRS}, Rectangle(Origin, (1, 1)), 2, colors = ["red", "blue"], by = "depth")'
    program = f'Display(Fill({level}, "black"))'
    assert colours_at(program, (0.5, 0.5), (1.25, 0.25), (1.6, 0.1)) == [(255, 0, 0), (128, 0, 128), (0, 0, 255)]


@pytest.mark.parametrize("shape", ["Chaos(F, 10^7, ", "Attractor(F, "])
def test_colours_by_density_follow_the_weights(shape):
    system = "F = {Scale(P, 1/2) weight 1 + 2 * max(P.y, 0) for P in Vertices(Poly(4))}"
    top, bottom = colours_at(
        f'{system}\nDisplay({shape}colors = ["blue", "red"], by = "density"))', (0.01, 0.9), (0.01, -0.9)
    )
    assert top[0] > top[2] and bottom[2] > bottom[0]


def test_the_chaos_game_plots_as_many_points_as_asked_and_none_astray():
    pixels, frame = draw(f"Display(Chaos({GASKET}, 50) * Trans(100, 0))", 1000)
    assert 48 <= np.count_nonzero(pixels[..., 0] < 128) <= 50
    corners = [(0, 1), (-math.sqrt(0.75), -0.5), (math.sqrt(0.75), -0.5)]
    truth = reference.chaos_game([[0.5, 0, 0, 0.5, x / 2, y / 2] for x, y in corners], 100) + np.array([100, 0])
    assert reference.faults(pixels, reference.to_pixels(frame, truth))[1] == 0


def test_a_label_is_centred_upright_and_keeps_its_size():
    def ink_box(shape):
        rows, columns = np.nonzero(draw(f"Display({shape})", 200, SQUARE)[0][..., 0] < 128)
        return columns.min(), columns.max() + 1, rows.min(), rows.max() + 1

    left, right, top, bottom = ink_box('Text(Origin, "HH", size = 40)')
    assert (left + right) / 2 == pytest.approx(100, abs=1) and (top + bottom) / 2 == pytest.approx(100, abs=1)
    assert bottom - top == pytest.approx(29, abs=1)
    assert ink_box('Text(Origin, "HH", size = 40) * Rot(1) * Scale(9)') == (left, right, top, bottom)


@pytest.mark.parametrize(
    "shape",
    [
        '[Poly(4), Text((1, 0), "a long label", 20)]',
        'Stroke(Poly(4), "black", 60)',
        "Origin",
        "Line(Origin, (0, 5))",
        'Text(Origin, "alone")',
    ],
)
def test_automatic_framing_cuts_nothing_off(shape):
    grey = draw(f"Display({shape})", 400)[0][..., 0]
    assert grey.min() <= 128
    assert (grey[[0, -1]] == 255).all() and (grey[:, [0, -1]] == 255).all()


def test_a_clip_is_framed_by_what_is_left():
    _, frame = draw(f"Display(Clip(Attractor({GASKET}), Circle((0, 1), .25)))")
    assert frame.view.width == pytest.approx(0.25 / 0.94, rel=0.01)


@pytest.mark.parametrize(
    ("canvas", "size", "expected"),
    [
        ("Canvas(margin = 0)", None, (1024, 512)),
        ("Canvas(width = 300, margin = 0)", None, (300, 150)),
        ("Canvas(height = 300, margin = 0)", None, (600, 300)),
        ("Canvas(width = 300, height = 400)", None, (300, 400)),
        ("Canvas(width = 300, height = 400)", 200, (150, 200)),
        ("Canvas(width = 300)", (90, 60), (90, 60)),
        ("Canvas(view = Rectangle(Origin, (1, 4)))", None, (256, 1024)),
    ],
)
def test_sizes(canvas, size, expected):
    assert draw(f"{canvas}\nDisplay(Rectangle(Origin, (2, 1)))", size)[0].shape[1::-1] == expected


def test_a_transparent_background_keeps_the_colour_at_the_edges():
    pixels, _ = draw('Canvas(background = "none")\nDisplay(Fill(Poly(7), "red"))')
    assert pixels[0, 0, 3] == 0 and len(np.unique(pixels[..., 3])) > 20
    assert (pixels[pixels[..., 3] > 0][:, :3] == (255, 0, 0)).all()


BUSY = f"""Display(Row(Chaos({GASKET}, 10^7, by = "map"),
    Attractor({{Scale(P, .8) for P in Vertices(Poly(5))}}, by = "map"),
    Fill(Attractor({STAIRS}), RGB(1, 0, 0, .5))))"""


def test_any_number_of_threads_and_of_callers_gives_the_same_pixels():
    results = {}

    def run(threads):
        with Work(threads=threads):
            results[threads] = draw(BUSY, 600)[0]

    callers = [threading.Thread(target=run, args=(threads,)) for threads in (1, 2, 5)]
    for caller in callers:
        caller.start()
    for caller in callers:
        caller.join()
    assert np.array_equal(results[1], results[2]) and np.array_equal(results[1], results[5])


def test_another_thread_can_cancel_a_drawing():
    with Work(on_progress=lambda label, done: work.cancel()) as work, pytest.raises(Cancelled):
        draw(f"Display(Chaos({GASKET}, 10^12))")


def test_a_shape_built_in_ten_thousand_rounds_draws():
    pixels, _ = draw("X = []\nfor k in 1..10000 { X = [X * Rot(.001), Line(Origin, (1, 0))] }\nDisplay(X)", 64)
    assert pixels[20:44, 20:44].max() < 30

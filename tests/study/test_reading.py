import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import reading
from centrum import CentrumError
from centrum.geometry import Axis, as_points
from centrum.study import Mark, Radii, Reading, edits

BLANK = Reading(section="s", reader="r")


def drawn(axis, *clicks):
    result = edits.with_axis(BLANK, axis)
    for click in clicks:
        result = edits.add_mark(result, click)
    return result


@pytest.mark.parametrize("turn", [lambda p: p, lambda p: p[::-1]], ids=["vertical", "horizontal"])
def test_a_click_beside_the_axis_is_measured_on_it(turn):
    assert drawn([turn((10, 10)), turn((10, 110))], turn((13, 50))).radii().bands == (40,)


def test_a_focus_on_the_edge_is_refused():
    with pytest.raises(CentrumError, match="same point"):
        drawn([(10, 10), (10, 10)])


def test_bands_are_numbered_from_the_focus_whatever_the_order_of_clicks():
    result = drawn([(0, 0), (0, 100), (60, 180)], (30, 140), (0, 40), (0, 90))
    assert result.radii("along_axis").bands == pytest.approx((40, 90, 150))
    assert result.band_numbers == (1, 2, 3)


def test_the_scale_turns_pixels_into_millimetres():
    assert reading().radii(mm_per_px=0.5) == Radii(unit="mm", birth=10, bands=(20, 35), edge=50)


@pytest.mark.parametrize("birth", [None, 20])
def test_a_newborn_has_a_count_of_zero(birth):
    assert reading(bands=(), birth=birth).count == 0


def test_checks_and_bands_from_before_birth_are_not_counted():
    result = edits.add_mark(reading(bands=(10, 40, 70)), (10, 60), "check")
    assert result.band_numbers == (None, 0, 1, None, 2)
    assert result.radii().bands == (40, 70)


def test_a_new_birth_mark_replaces_the_old():
    result = edits.set_mark_kind(reading(), 1, "birth").radii()
    assert (result.birth, result.bands) == (40, (70,))


def test_a_moved_proposal_is_flagged_and_loses_its_confidence():
    proposed = reading(marks=[Mark(position=(10, 50), origin="proposed", confidence=0.9)])
    assert edits.move_mark(proposed, 0, (14, 60)).marks == (
        Mark(position=(10, 60), origin="moved"),
    )


@pytest.mark.parametrize(
    ("click", "fault"),
    [((12, 50), "same place"), ((50, 60), "far from the axis"), ((10, 5), "on the focus")],
)
def test_a_slip_of_the_hand_adds_no_band(click, fault):
    with pytest.raises(CentrumError, match=fault):
        edits.add_mark(reading(), click)


def test_shortening_the_axis_cannot_stack_bands_on_the_edge():
    with pytest.raises(CentrumError, match="same place"):
        edits.move_axis_point(reading(), 1, (10, 40))


@pytest.mark.parametrize("clicks", [[(20, 50), (0, 100)], [(0, 100), (20, 50)]])
def test_a_bend_can_be_clicked_before_or_after_the_edge(clicks):
    result = BLANK
    for click in [(0, 0), *clicks]:
        result = edits.add_axis_point(result, click)
    assert result.axis == ((0, 0), (20, 50), (0, 100))


def test_an_empty_reading_cannot_be_finished_but_an_unreadable_one_can():
    with pytest.raises(CentrumError, match="nothing to save"):
        BLANK.replace(finished=True)
    assert BLANK.replace(finished=True, readability="unreadable").count is None


@given(st.lists(st.integers(2, 99), unique=True), st.sampled_from([(3, 4), (-4, 3), (0, -5)]))
def test_radii_do_not_depend_on_the_direction_of_the_axis(radii, direction):
    def at(radius):
        return tuple(200 + radius * part / 5 for part in direction)

    result = drawn([at(0), at(100)], *map(at, radii))
    assert result.radii().bands == pytest.approx(sorted(radii), abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_marks_come_out_in_order_on_any_axis_whether_on_it_or_beside_it(seed):
    rng = np.random.default_rng(seed)
    axis = Axis(np.cumsum(rng.uniform((-20, 30), (20, 90), (rng.integers(2, 7), 2)), axis=0))
    along = np.sort(rng.choice(np.arange(5, axis.length, 4), 5, replace=False))
    points = as_points(axis.at(along) + rng.uniform(-1, 1, (5, 2)) * (seed % 4 == 0))
    given = rng.permutation(5) if seed % 2 else range(5)
    marks = [Mark(position=points[i]) for i in given]
    reading = Reading(section="1", reader="a", axis=as_points(axis.vertices), marks=marks)
    assert tuple(mark.position for mark in reading.marks) == points

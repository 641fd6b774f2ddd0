import io
import json

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb

import moo_owf
from moo_owf.results.common_figures import COMMON_FIGURES
from moo_owf.results.figures import COLOURS, staircase
from moo_owf.results.pictures import picture_of
from moo_owf.results.report import render_report
from tests.results.made_up import result_of

VALUES = {"cost": [10, 12, 20], "loss": [900, 400, 200], "availability": [0.9, 0.96, 0.975]}
DECISIONS = [
    {"crew": crew, "fixed": 1, "vessels": [{"name": "boat", "count": count}], "replace": parts}
    for crew, count, parts in ((8, 1, []), (12, 1, ["gearbox"]), (16, 3, ["gearbox"]))
]
FRONT = result_of(VALUES, ["cost", "loss"], labels=["lowest cost", "knee", ""], decisions=DECISIONS)


@pytest.fixture(autouse=True)
def _closed_figures():
    yield
    pyplot.close("all")


def drawn(ax):
    return [line.get_xydata().tolist() for line in ax.lines]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_steps_border_what_the_points_dominate():
    points = np.array([[3, 1], [1, 5], [2, 6]])
    assert staircase(points).tolist() == [[1, 5], [3, 5], [3, 1]]
    assert staircase(points, (1, -1)).tolist() == [[1, 5], [2, 5], [2, 6]]
    assert [[10, 900], [12, 900], [12, 400], [20, 400], [20, 200]] in drawn(moo_owf.plot(FRONT, "front"))


def test_axes_and_colours_are_any_values_or_numbers_of_the_decision():
    ax = moo_owf.plot(FRONT, "front", x="vessels.boat.count", y="availability", colour="crew")
    assert [[1, 0.9], [1, 0.96], [3, 0.975]] in drawn(ax) and ax.get_ylabel() == "Availability (u)"
    assert ax.figure.axes[1].get_ylabel() == "crew"


def test_a_third_objective_gives_the_colours():
    assert moo_owf.plot(result_of(VALUES, list(VALUES)), "front").figure.axes[1].get_ylabel() == "Availability (u)"


def test_fronts_on_one_axes_differ_in_colour_and_have_one_entry_each():
    ax = moo_owf.plot(FRONT, "front", label="$one$")
    moo_owf.plot(result_of(VALUES, ["cost", "loss"], feasible=[False, True, True]), "front", ax, label="two")
    moo_owf.plot(FRONT, "front", ax, label="three", colour="red")
    assert legend(ax) == ["$one$", "two", "two, infeasible", "three"]
    assert [line.get_color() for line in ax.lines if line.get_gid()] == [*COLOURS[:2], "red"]
    assert not ax.get_legend().get_texts()[0].get_parse_math()


def test_a_single_decision_can_be_laid_over_a_front():
    single = result_of({"cost": [30], "loss": [500]}, ["cost"], algorithm="evaluate", answer="{}")
    assert [[30, 500]] in drawn(moo_owf.plot(single, "front", moo_owf.plot(FRONT, "front"), label="today"))


def test_each_changing_part_of_the_decision_has_a_lane():
    ax = moo_owf.plot(FRONT, "decisions")
    assert [text.get_text() for text in ax.get_yticklabels()] == [
        "crew\n8 to 16",
        "vessels.boat.count\n1 to 3",
        "replace (count)\n0 to 1",
        "replace.gearbox\nyes, or none",
    ]
    assert np.allclose(drawn(ax)[0], [[10, 0.35], [12, 0], [20, -0.35]]) and ax.yaxis_inverted()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("front", {"x": "cots"}, "Did you mean 'cost'"),
        ("front", {"colour": "los"}, "Did you mean 'loss'"),
        ("front", {"color": "red"}, "no option 'color'. Did you mean 'colour'"),
        ("decisions", {"y": "cost"}, "no option 'y'"),
    ],
)
def test_bad_options_are_refused(name, options, message):
    with pytest.raises(moo_owf.InputError, match=message):
        moo_owf.plot(FRONT, name, **options)


def test_a_reports_points_lie_on_their_markers_and_its_top_names_the_run():
    config = {"problem": {"name": "brp", "turbines": 8}, "uncertainty": {"prediction": {"case2-3": {}}}}
    result = FRONT.assign_attrs(config=json.dumps(config), versions="{}", instance_name="<b>", paper="Li et al.")
    picture = picture_of(COMMON_FIGURES[0], result)
    pixels = pyplot.imread(io.BytesIO(picture.png))
    for point, colour in zip(picture.points, COLOURS[:2], strict=False):
        row, column = round(point.y / 100 * pixels.shape[0]), round(point.x / 100 * pixels.shape[1])
        assert pixels[row, column, :3] == pytest.approx(to_rgb(colour), abs=0.01)
    page = render_report(result, [picture], [], [])
    assert "Instance: &lt;b&gt;, with its own turbines · Uncertainty: case2-3 · Paper: Li et al." in page
    assert page.count('class="point"') == 3 and "Solution 1 (knee). Cost (u): 12. Loss (u): 400" in page
    assert len(page) < 100_000

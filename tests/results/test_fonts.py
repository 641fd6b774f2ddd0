import warnings

from moo_owf.results import fonts
from moo_owf.results.figures import keep_text_literal, png_of


def drawn(name):
    def fill(figure):
        ax = figure.add_subplot(title=name)
        ax.barh([name, "b"], [1, 2], label=name)
        ax.legend()
        keep_text_literal(ax)

    return png_of(fill, (2, 2))


def test_a_letter_that_another_font_has_is_drawn_with_it():
    with warnings.catch_warnings(action="error"):
        assert drawn("Ⓐ") != drawn("Ⓑ")  # in the STIX fonts that come with Matplotlib, and not in DejaVu Sans


def test_letters_that_no_font_has_give_one_warning():
    fonts._warn_once.cache_clear()
    with warnings.catch_warnings(action="always", record=True) as caught:
        drawn("\U000e1000\U000e1001")  # not assigned to any letter
        drawn("\U000e1002")
    assert [str(each.message)[:18] for each in caught] == ["Figures show boxes"]

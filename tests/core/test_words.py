import datetime

import pytest

from moo_owf.core.site import Site
from moo_owf.core.wording import counted, listed, money, money_scale


@pytest.mark.parametrize("month", [1, 7, 12])
def test_dates_follow_the_calendar(month):
    site, start = Site(start_year=2025, start_month=month), datetime.date(2025, month, 1)
    for later in range(730):  # none of these years has a 29 February
        day = start + datetime.timedelta(later)
        assert (site.date(later), site.sortable_date(later)) == (f"{day.day} {day:%B %Y}", day.isoformat())
        assert site.first_day_of(site.month_of(later)) == later - day.day + 1


def test_a_site_without_a_year_or_names():
    site = Site(start_month=11)
    assert (site.date(61), site.sortable_date(61), site.turbine(0)) == ("1 January of year 2", "year 02-01-01", "T1")


def test_figures_in_sentences():
    assert [counted(1, "day"), counted(1200, "day"), counted(2.5, "day")] == ["1 day", "1,200 days", "2.5 days"]
    assert [listed("a"), listed("abc"), listed("abcde", 3), listed([])] == ["a", "a, b and c", "a, b and 3 more", ""]
    assert money(1_243_000, "€", 51_000) == "1.24 ± 0.05 million €"
    assert money(26_430_000, "£", 42_000) == "26.43 ± 0.04 million £"
    assert [money(94_585, "€"), money(999_700, "€"), money(0, "€")] == ["94,600 €", "1.00 million €", "0 €"]


def test_sums_are_scaled_from_three_units_on():
    scales = [money_scale(largest, "€") for largest in (2_999, 3e3, 2.9e6, 3e6)]
    assert scales == [(1, "€"), (1e3, "thousand €"), (1e3, "thousand €"), (1e6, "million €")]

"""The accounts of each month and year.

A level total weighs year t by w(t). It is kept as Σ (w(t) − w(t + 1)) × all that was paid up to the end of year t, so
the rules only add to plain running sums.
"""

from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.simulation.arrays import World, YearState
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.output import book_energy
from moo_owf.simulation.kernels.spares import book_shelf_time
from moo_owf.simulation.kernels.tools import called, inlined


@called
def book_month(world: World, day: int) -> None:
    """Close the accounts of the month that ends before `day`, and of the year if that ends too."""
    farm, year = world.farm, world.years[(day - 1) // DAYS_PER_YEAR]
    total = farm.down_minutes + farm.down * day * DAY
    farm.downtime_by_month[world.months[day - 1]] += total - farm.down_minutes_booked
    farm.down_minutes_booked = total
    year_ends = day == farm.days or day % DAYS_PER_YEAR == 0
    if year_ends or world.months[day] == 0:
        book_energy(farm, world.energy, day * DAY)
        farm.lost_revenue += farm.price * (farm.lost_energy - farm.lost_energy_priced)
        farm.lost_energy_priced = farm.lost_energy
    if year_ends:
        _book_year(world, year, day)
    if day < farm.days and world.months[day] == 0:
        farm.price = world.years[day // DAYS_PER_YEAR].price_from_january


@inlined
def _book_year(world: World, year: YearState, day: int) -> None:
    farm = world.farm
    year.backlog, year.lost_revenue = farm.open_jobs, farm.lost_revenue
    for index in range(len(world.vessels)):
        vessel = world.vessels[index]
        day_rates = vessel.day_rate * (vessel.days - vessel.present * (farm.days - day))
        fees = vessel.mobilisation_cost * vessel.mobilisations
        vessel.level_day_rates += year.weight * day_rates
        vessel.level_fees += year.weight * fees
        year.spent += day_rates + fees
    for number in range(len(world.modes)):
        mode = world.modes[number]
        book_shelf_time(world, mode, day * DAY)
        holding = mode.holding_cost_per_day * mode.shelf_minutes / DAY
        mode.level_material += year.weight * mode.material
        farm.level_holding += year.weight * holding
        year.spent += mode.material + holding

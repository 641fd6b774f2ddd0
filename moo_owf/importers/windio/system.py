"""A windIO wind energy system, or its wind farm alone, as a farm with what remains to be filled in."""

from pathlib import Path

from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.windio.document import read_document
from moo_owf.importers.windio.section import Section
from moo_owf.importers.windio.turbines import add_layout, add_turbine, first_of
from moo_owf.importers.windio.wind import add_wind

WINDIO_KEYS = {"wind_farm", "layouts"}  # either marks a windIO file
_TO_FILL_IN = (
    "components: how the turbines fail, and what each repair takes. windIO has no failures.",
    "vessels, with technicians and their pay, and base, the port. windIO has no vessels.",
    "Waves, which windIO does not have: weather or waves as a file, or generated_weather.",
    "electricity_price_per_mwh and remaining_years. The end of farm.yaml has a pattern for all of these.",
)
_PATTERN = """\
FILL IN. windIO has none of what follows. The figures only show the form: put in your own, and remove the #.
electricity_price_per_mwh: 80
remaining_years: 25
energy_losses: 0.1
base: {distance_km: 50}
generated_weather: {like: horns_rev_3}  # another site's waves; leave it out once you have a record of your own
technicians: 8
technician_day_rate: 400
vessels:
  - {name: crew boat, count: 1, teams: 3, day_rate: 3000, speed_knots: 20, max_wave_height_m: 1.5}
  - {name: jack-up, charter_days: 14, day_rate: 150000, mobilisation_cost: 500000, mobilisation_days: 30,
     own_crew: true, stays_offshore: true, shift_hours: 24, max_wave_height_m: 2}
components:
  - {name: minor repair, failures_per_year: 4, corrective_cost: 2000, corrective_hours: 7, vessel: crew boat,
     technicians: 2}
  - {name: gearbox, weibull_shape: 3, weibull_scale_years: 20, corrective_cost: 900000, corrective_hours: 60,
     preventive_cost: 600000, preventive_hours: 40, vessel: jack-up, technicians: 6}
"""


def draft_from_windio(path: Path) -> Draft:
    """The layout, turbine and wind of the file at `path`. Every other key is listed as left out."""
    draft = Draft(f"Imported from the windIO file {path.name}.")
    system = Section(read_document(path, draft.summary.warn), str(path))
    if "name" in system and (name := " ".join(system.text("name").split())):
        draft.set("name", name[:200])
    farm = first_of(system, "wind_farm", system.take("wind_farm"), draft) if "wind_farm" in system else system
    hub_height = add_turbine(farm, add_layout(farm, draft), draft)
    if "site" in system:
        resource = system.section("site").section("energy_resource").section("wind_resource")
        add_wind(resource, hub_height, draft)
    else:
        draft.summary.add(Fate.TO_FILL_IN, "weather or wind, since the file has no site.")
    for key in system.unused():
        draft.summary.add(Fate.LEFT_OUT, "Keys that are not used, such as those for wakes", key)
    draft.summary.add(Fate.APPROXIMATED, "Every turbine gets the free wind. Give the wakes' share as energy_losses.")
    if "electrical_collection_array" in farm:
        remark = "plant: the cable strings, if cables are to fail. windIO does not say which nodes are substations."
        draft.summary.add(Fate.TO_FILL_IN, remark)
    for remark in _TO_FILL_IN:
        draft.summary.add(Fate.TO_FILL_IN, remark)
    draft.closing_comment = _PATTERN
    return draft

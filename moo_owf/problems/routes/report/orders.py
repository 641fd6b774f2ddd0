"""A plan of campaigns as dated orders: who sails when, and which job starts on which day."""

import math
from typing import NamedTuple

from moo_owf.core.site import Site
from moo_owf.problems.routes.model.campaigns import CampaignModel
from moo_owf.problems.routes.model.charters import PlannedCampaign
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.model.terms import CampaignVessel


class DatedJob(NamedTuple):
    """One job, with the day on which it is expected to start."""

    day: int
    period: int
    route: int
    turbine: int
    component: int


class Voyage(NamedTuple):
    """A campaign with its vessel, and its jobs in the order in which they are done."""

    vessel: CampaignVessel
    campaign: PlannedCampaign
    jobs: list[DatedJob]

    @property
    def first_day(self) -> int:
        return day_of(self.campaign.arrives)

    @property
    def last_day(self) -> int:
        return max(self.first_day, math.ceil(round(self.campaign.leaves, 4)) - 1)

    @property
    def order_day(self) -> int:
        return max(0, day_of(self.campaign.arrives - self.vessel.mobilisation_days))


def day_of(days: float) -> int:
    """The day in which a moment falls. It is rounded first, so that float noise cannot move it into the day before."""
    return math.floor(round(days, 4))


def site_of(instance: RoutesInstance) -> Site:
    """The names and dates for answers. Turbines without names go by their index, as in decisions."""
    site = instance.site or Site()
    names = instance.turbine_names or tuple(map(str, range(instance.turbines)))
    return site.model_copy(update={"name": instance.name or site.name, "turbine_names": names})


def voyages(model: CampaignModel, plan: Plan) -> list[Voyage]:
    """The campaigns by date. Each route sails half its way, does its jobs stop by stop, and sails the rest."""
    found = []
    for number, campaigns in enumerate(model.campaigns(plan.sailed, model.vessel_days(plan))):
        charters = model.charters[number]
        for campaign in campaigns:
            jobs = []
            for period in campaign.periods:
                now = max(campaign.arrives, charters.opens[period])
                for route in (plan.sailed[period] & (model.route_vessel == number)).nonzero()[0].tolist():
                    now += model.route_days[period, route] / 2
                    for turbine in model.route_turbines[route].tolist():
                        due = (plan.actions[turbine, :, period] > 0) & (model.route_of[turbine] == route)
                        for component in due.nonzero()[0].tolist():
                            day = min(day_of(now), math.ceil(charters.closes[period]) - 1)
                            jobs.append(DatedJob(day, period, route, turbine, component))
                            now += model.job_days[component, period]
                    now += model.route_days[period, route] / 2
            found.append(Voyage(charters.vessel, campaign, jobs))
    return sorted(found, key=lambda each: each.campaign.arrives)

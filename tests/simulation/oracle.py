"""The rules of docs/logistics_rules.md, written plainly and slowly, with none of the simulator's code.

It reads only the fields of an instance and a decision. At each minute at which anything can happen, it looks at every
slot and job afresh, and the time between is accounted for turbine by turbine.
"""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from moo_owf.core.streams import Stream, generator

DAY, YEAR = 1440, 525_600
LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH = [month for month, days in enumerate(LENGTHS) for _ in range(days)]
CAUSES = ("weather", "vessel", "crew", "parts", "work")
KINDS = ("repair", "replacement", "major_repair", "service")
PRESETS = {"flexible": (False, True, False, False), "cautious": (True, False, True, False)}
BY_MODE = "due done missed replacements major_repairs material downtime_by_mode backlog overdue"
BY_CLASS = "vessel_days vessel_days_used mobilisations charters visits"


def nearest(value):
    return math.floor(value + 0.5)


def uniform(*numbers):
    x = 0
    for number in numbers:
        x = (x + number + 0x9E3779B97F4A7C15) % 2**64
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
        x ^= x >> 31
    return ((x >> 12) + 0.5) / 2**52


@dataclass(eq=False)
class Slot:
    asset: int
    number: int
    mode: object
    fails: bool
    age: int = 0
    life: float = math.inf
    lives: int = 0
    error: float = 1
    renewed: int = 0
    expected: float = -math.inf
    job: object = None

    @property
    def failed(self):
        return self.job is not None and self.job.kind == "repair"


@dataclass(eq=False)
class Job:
    slot: Slot
    kind: str
    steps: tuple
    stops: str
    opened: int
    number: int = 0
    step_opened: int = 0
    ready: int = 0
    remaining: int = 0
    begun: bool = False
    last_boat: object = None

    @property
    def step(self):
        return self.steps[self.number]


@dataclass(eq=False)
class Team:
    job: Job
    boat: object
    size: int
    end: int
    free_at: int


@dataclass(eq=False)
class Boat:
    """A class of vessels."""

    number: int
    vessel: object
    plan: object
    in_shifts: bool
    windows: list = field(default_factory=list)  # sailing, opening and closing
    present: int = 0
    hired_on: int | None = None
    arrives_on: int | None = None
    bookings: set = field(default_factory=set)
    busiest: int = 0
    overstays: bool = False

    def window(self, now):
        return self.windows[0] if self.present and self.windows and self.windows[0][1] <= now else None


class Oracle:
    def __init__(self, instance, decision, seed, lifetime, wind, wave):
        self.farm, self.decision, self.seed, self.lifetime = instance, decision, seed, lifetime
        self.days, self.first_day = nearest(365 * instance.years), sum(LENGTHS[: instance.start_month - 1])
        self.end = self.days * DAY
        given = (instance.whole_shift, instance.second_jobs, instance.started_first, instance.same_shift)
        switches = [
            preset if own is None else own for own, preset in zip(given, PRESETS[instance.dispatch], strict=True)
        ]
        self.whole_shift, self.second_jobs, self.started_first, self.same_shift = switches
        self.wind, self.wave = wind, wave
        self.first_hour = lifetime % (len(wind) // 8760) * 8760 + 24 * self.first_day
        speeds, kilowatts = zip(*instance.power_curve, strict=True)
        winds = wind[(self.first_hour + np.arange(24 * self.days)) % len(wind)]
        self.mwh_by_minute = np.repeat(np.interp(winds, speeds, kilowatts, left=0, right=0), 60) / 60_000
        self.modes = [*instance.failures, *instance.services]
        self.kinds = ["turbine"] * instance.turbines + [item.kind for item in instance.plant]
        self.slots = [slot for number in range(len(self.modes)) for slot in self.new_slots(number)]
        self.boats = [self.new_boat(number) for number in range(len(instance.vessels))]
        self.teams, self.stoppers = [], [[] for _ in self.kinds]
        self.labels, self.stopped_since, self.log = {}, {}, []
        self.totals = {name: np.zeros(len(self.modes)) for name in BY_MODE.split()}
        self.totals |= {name: np.zeros(len(self.boats)) for name in BY_CLASS.split()}
        self.totals |= {"downtime_by_cause": np.zeros(5), "downtime_by_month": np.zeros(12), "backlog_by_year": []}
        self.totals["lost_energy"] = 0.0
        self.policy = decision.policy.kind if decision.policy else None
        self.orders = self.planned_orders()
        self.seen = Counter()  # of the rarer rules, so that a test can tell that its farms reach them

    def new_slots(self, number):
        mode, fails = self.modes[number], number < len(self.farm.failures)
        assets = [asset for asset, kind in enumerate(self.kinds) if kind == mode.asset]
        for place, asset in enumerate(assets):
            slot = Slot(asset, number, mode, fails)
            if fails:
                slot.age = nearest(YEAR * mode.age_years[place % len(mode.age_years)])
                slot.renewed = -slot.age
                self.draw(slot)
            yield slot

    def draw(self, slot):
        mode, key = slot.mode, (self.seed, self.lifetime, slot.asset, slot.number)
        if mode.failures_per_year:
            scale = 1 / mode.failures_per_year / math.gamma(1 + 1 / mode.weibull_shape) * YEAR
            hazard = (slot.age / scale) ** mode.weibull_shape - math.log(uniform(*key, 2 * slot.lives))
            slot.life = max(slot.age + 1, math.ceil(scale * hazard ** (1 / mode.weibull_shape)))
        slot.error = 1 + (mode.prediction_error or 0) * (2 * uniform(*key, 2 * slot.lives + 1) - 1)
        slot.lives += 1

    # Weather

    def new_boat(self, number):
        farm, vessel = self.farm, self.farm.vessels[number]
        start = int(farm.shift_start_hour if vessel.shift_start_hour is None else vessel.shift_start_hour)
        length = int(vessel.shift_hours or farm.shift_hours)
        boat = Boat(number, vessel, self.decision.vessels[number], not vessel.stays_offshore and length < 24)
        transit = 0
        if not vessel.stays_offshore and vessel.speed_knots:
            distance = farm.distance_km if vessel.distance_km is None else vessel.distance_km
            transit = nearest(60 * distance / (1.852 * vessel.speed_knots))
        fair = self.fair_hours(vessel)
        sailed = None
        for hour in range(24 * self.days + 1):
            at, into_shift = self.first_hour + hour, (hour - start) % 24
            needed = range(at - into_shift, at - into_shift + length) if self.whole_shift and boat.in_shifts else [at]
            workable = hour < 24 * self.days and into_shift < length and all(fair[each % len(fair)] for each in needed)
            if workable and sailed is None:
                sailed = 60 * hour
            if not workable and sailed is not None:
                if sailed + transit < 60 * hour - transit:
                    boat.windows.append((sailed, sailed + transit, 60 * hour - transit))
                sailed = None
        return boat

    def fair_hours(self, vessel):
        years = len(self.wind) // 8760
        roughness = generator(0, Stream.CLOSED_DAYS).random((years, 365))
        open_days = set()
        for year in range(years):
            for month, share in enumerate(vessel.workable_share):
                days = sorted((day for day in range(365) if MONTH[day] == month), key=lambda day: roughness[year, day])
                count = nearest(share * len(days) * (year + 1)) - nearest(share * len(days) * year)
                for day in days[:count]:
                    if not any((day - season.first_day) % 365 < season.days for season in vessel.closed):
                        open_days.add(365 * year + day)
        wave_limit = math.inf if vessel.max_wave_height_m is None else vessel.max_wave_height_m
        wind_limit = math.inf if vessel.max_wind_speed_ms is None else vessel.max_wind_speed_ms
        within = ((self.wave <= wave_limit) & (self.wind <= wind_limit)).tolist()
        return [is_within and hour // 24 in open_days for hour, is_within in enumerate(within)]

    # Jobs

    def jobs(self):
        return [slot.job for slot in self.slots if slot.job]

    def boats_for(self, step):
        found = []
        for name in step.vessels:
            found += [boat for boat in self.boats if boat.vessel.name == name]
            stand_ins = [boat for boat in self.boats if boat.vessel.stands_in_for == name]
            found += [boat for boat in stand_ins if step.technicians <= (boat.vessel.seats or math.inf)]
        return found

    def open(self, slot, kind, now):
        listed = getattr(slot.mode, dict(zip(KINDS, ("repair", "replace", "major", "job"), strict=True))[kind])
        always = len(listed.steps) > 1 or kind in ("replacement", "major_repair")
        slot.job = Job(slot, kind, listed.steps, "until_done" if always else listed.stops, now)
        self.open_step(slot.job, now)

    def open_step(self, job, now):
        job.last_boat, job.step_opened, job.remaining = None, now, max(1, nearest(60 * job.step.hours))
        job.ready = (math.ceil(now / DAY) + job.step.lead_days) * DAY if job.step.lead_days else now

    def close(self, job, now, finished):
        self.log.append((job.kind, job.opened, now, job.slot.asset, job.slot.number, -1, finished))
        job.slot.job = None

    def stop(self, job, stopping):
        stoppers = self.stoppers[job.slot.asset]
        if stopping and job not in stoppers:
            stoppers.append(job)
        if not stopping and job in stoppers:
            stoppers.remove(job)
        self.note_stop(job.slot.asset)

    def note_stop(self, asset):
        if self.stoppers[asset]:
            self.stopped_since.setdefault(asset, self.now)
        elif asset in self.stopped_since:
            self.log.append(("stop", self.stopped_since.pop(asset), self.now, asset, -1, -1, True))

    def end_visit(self, job, now):
        slot, totals = job.slot, self.totals
        if job.remaining:
            if job.stops == "visits" and not (slot.failed and slot.mode.output == 0):
                self.stop(job, False)
            return
        totals["material"][slot.number] += job.step.material
        if job.number + 1 < len(job.steps):
            job.number += 1
            self.open_step(job, now)
            return
        self.stop(job, False)
        self.close(job, now, True)
        totals[{"replacement": "replacements", "major_repair": "major_repairs"}.get(job.kind, "done")][slot.number] += 1
        if job.kind == "service":
            return
        factor = {"repair": slot.mode.age_factor, "replacement": 0, "major_repair": slot.mode.repair_factor}[job.kind]
        slot.age = math.floor(factor * slot.age)
        if self.renews(job):
            slot.renewed = job.opened
        if job.kind != "major_repair" or slot.mode.prediction_error is None:
            self.draw(slot)

    def renews(self, job):
        return job.kind == "replacement" or (job.kind == "repair" and job.slot.mode.age_factor == 0)

    def fail(self, slot, now):
        self.totals["due"][slot.number] += 1
        if slot.job:
            self.seen["displaced"] += 1
            self.close(slot.job, now, False)
        self.open(slot, "repair", now)
        if slot.mode.output == 0:
            self.stop(slot.job, True)

    # Midnight

    def service_opens(self, service, day):
        chosen = {season.name: season.first_day for season in self.decision.services}.get(service.name)
        if service.days:
            shift = 0 if chosen is None else chosen - service.days[0]
            return (self.first_day + day - shift) % 365 in service.days
        first = math.floor(service.interval_days) if service.first_after_days is None else service.first_after_days
        if chosen is not None:
            first = next(d for d in range(first - first % 365, first + 365) if (self.first_day + d) % 365 == chosen)
        number = math.ceil((day - first) / service.interval_days - 1e-9)
        return day >= first and first + math.floor(number * service.interval_days) == day

    def planned_orders(self):
        """By day and slot: the latest renewal with which the slot is still replaced."""
        policy, orders = self.decision.policy, {}
        if self.policy not in ("calendar", "orders"):
            return orders
        calendar, begins = (policy, 0) if self.policy == "calendar" else (policy.then, policy.horizon_days)
        for slot in self.slots:
            if self.policy == "orders":
                days = [o.day for o in policy.orders if (o.component, o.turbine) == (slot.mode.name, slot.asset)]
                for day in days:
                    orders[day, slot] = DAY * max((other for other in days if other < day), default=0)
            for entry in calendar.entries:
                for day in range(begins, self.days if entry.component == slot.mode.name else 0):
                    year, day_of_year = divmod(self.first_day + day, 365)
                    if day_of_year == sum(LENGTHS[: entry.month - 1]) and year % entry.cycle_years == entry.year - 1:
                        latest = day * DAY - nearest(entry.least_age_years * YEAR) + YEAR // 24
                        orders[day, slot] = max(latest, orders.get((day, slot), -math.inf))
        return dict(sorted(((key, at) for key, at in orders.items() if key[0] < self.days), key=lambda o: o[0][0]))

    def planned(self, boat, day):
        today = self.first_day + day
        count = boat.plan.count[MONTH[today % 365]]
        for campaign in boat.plan.campaigns:
            year, into = divmod(today - campaign.first_day, 365)
            if into < campaign.days and (year + 1 in campaign.years or not campaign.years):
                count += campaign.count
        return count

    def is_closed(self, boat, day):
        day = (self.first_day + day) % 365
        in_season = any((day - season.first_day) % 365 < season.days for season in boat.vessel.closed)
        return in_season or boat.vessel.workable_share[MONTH[day]] == 0

    def may_arrive(self, boat, day):
        def is_clear(first):
            return not any(self.is_closed(boat, first + later) for later in range(boat.plan.charter.days))

        allowed = is_clear(day) or not (self.is_closed(boat, day) or any(map(is_clear, range(365))))
        self.seen["postponed"] += not allowed
        return allowed

    def overstays(self, boat, day):
        leaves = boat.present and not self.planned(boat, day) and boat.hired_on is None
        has_step = any(job.last_boat is boat for job in self.jobs())
        return bool(boat.vessel.finishes_jobs and leaves and has_step and not self.is_closed(boat, day))

    def book_and_open_planned_work(self, today):
        for (day, slot), latest in self.orders.items():
            boat = self.boats_for(slot.mode.replace.steps[0])[0]
            notice = boat.vessel.mobilisation_days
            if today == max(0, day - notice):
                under_way = slot.job.opened if slot.job and self.renews(slot.job) else -math.inf
                if max(slot.renewed, slot.expected, under_way) <= latest:
                    slot.expected = day * DAY
                    arrival = today + notice
                    needed = boat.plan.charter and arrival < self.days and not self.planned(boat, arrival)
                    if needed and self.may_arrive(boat, arrival):
                        boat.bookings.add(arrival)
        for (day, slot), latest in self.orders.items():
            if day == today and not slot.job and slot.renewed <= latest:
                self.open(slot, "replacement", day * DAY)
                slot.job.ready = max(day, slot.job.step.lead_days) * DAY
                self.seen[f"planned by {self.policy}"] += 1

    def thresholds(self, mode):
        """psi1, psi2 and the months for replacements."""
        policy, every_month = self.decision.policy, range(1, 13)
        if self.policy == "thresholds":
            pairs = [each for each in policy.limits if each.component == mode.name]
            pairs += [policy] if mode.name in policy.components or not policy.components else []
            if pairs:
                return mode.replace and pairs[0].psi1, mode.major and pairs[0].psi2, every_month
        for each in () if self.policy else self.decision.thresholds:
            if each.name == mode.name:
                return each.psi1, each.psi2, each.months
        return None, None, every_month

    def is_wanted(self, boat, waiting, now):
        charter, policy = boat.plan.charter, self.decision.policy
        enough = charter.trigger_jobs
        if self.policy == "thresholds" and policy.zeta is not None:
            covered = [slot for slot in self.slots if slot.fails and self.thresholds(slot.mode)[0]]
            if any(self.boats_for(slot.mode.replace.steps[0])[0] is boat for slot in covered):
                enough = max(1, math.ceil(policy.zeta * len(covered) - 1e-9))
        others = [job for job in waiting if job.kind != "replacement"]
        if len(waiting) >= enough or len(others) >= charter.trigger_jobs:
            return True
        limit = math.inf if charter.trigger_days is None else charter.trigger_days * DAY
        impatient = any(now - job.step_opened >= limit for job in waiting)
        self.seen["called by trigger_days"] += impatient
        return impatient

    def mobilise(self, boat, arrival):
        self.totals["mobilisations"][boat.number] += 1
        self.totals["charters"][boat.number] += 1
        ordered = (arrival - boat.vessel.mobilisation_days) * DAY
        self.log.append(("order", ordered, min(arrival * DAY, self.end), -1, -1, boat.number, arrival < self.days))

    def move_charter(self, boat, day):
        charter, vessel = boat.plan.charter, boat.vessel
        waiting = [job for job in self.jobs() if self.boats_for(job.step)[0] is boat]
        waiting = [job for job in waiting if job.kind != "major_repair" or job.begun]
        planned_work = self.policy in ("calendar", "orders") and any(job.kind == "replacement" for job in waiting)
        if boat.hired_on is not None and day >= boat.hired_on + charter.days:
            extended = bool(waiting) and day < boat.hired_on + charter.days + charter.extension_days
            bridged = any((booked - day) * vessel.day_rate <= vessel.mobilisation_cost for booked in boat.bookings)
            self.seen.update(extended=extended, bridged=bridged, kept_for_planned_work=planned_work)
            if not bridged and (self.is_closed(boat, day) or not (extended or planned_work)):
                self.log.append(("charter", boat.hired_on * DAY, day * DAY, -1, -1, boat.number, True))
                boat.hired_on = None
        coming = boat.hired_on is not None or boat.arrives_on is not None or boat.bookings or self.planned(boat, day)
        wanted = not (coming or self.overstays(boat, day)) and (
            planned_work or self.is_wanted(boat, waiting, day * DAY)
        )
        if wanted and self.may_arrive(boat, day + vessel.mobilisation_days):
            boat.arrives_on = day + vessel.mobilisation_days
            self.mobilise(boat, boat.arrives_on)
        if boat.arrives_on == day:
            boat.hired_on, boat.arrives_on = day, None
        if day in boat.bookings:
            boat.bookings.remove(day)
            if boat.hired_on is None:
                boat.hired_on = day
                self.mobilise(boat, day)

    def vessels_needed(self, boat):
        teams = [team for team in self.teams if team.boat is boat]
        by_seats = sum(team.size for team in teams) / (boat.vessel.seats or math.inf)
        return max(math.ceil(len(teams) / boat.vessel.teams), math.ceil(by_seats))

    def midnight(self, day):
        now, totals = day * DAY, self.totals
        if day and day % 365 == 0:
            totals["backlog_by_year"].append(len(self.jobs()))
        for slot in self.slots:
            if not slot.fails and self.service_opens(slot.mode, day):
                totals["due"][slot.number] += 1
                if slot.job:
                    totals["missed"][slot.number] += 1
                    self.log.append(("missed_service", now, now, slot.asset, slot.number, -1, False))
                else:
                    self.open(slot, "service", now)
        self.book_and_open_planned_work(day)
        arrived = False
        for boat in self.boats:
            planned = self.planned(boat, day)
            totals["mobilisations"][boat.number] += max(0, planned - (self.planned(boat, day - 1) if day else 0))
            if boat.plan.charter:
                self.move_charter(boat, day)
            boat.overstays = self.overstays(boat, day)
            self.seen["overstayed"] += boat.overstays
            before, boat.present = boat.present, planned + (boat.hired_on is not None) + boat.overstays
            arrived |= boat.present > 0 and before == 0
            totals["vessel_days_used"][boat.number] += boat.busiest
            boat.busiest = self.vessels_needed(boat)
            self.seen["paid beyond its stay"] += boat.busiest > boat.present
            totals["vessel_days"][boat.number] += max(boat.present, boat.busiest)
        for job in self.jobs():
            if job.kind == "major_repair" and not job.begun and not self.has_vessel(job.step):
                self.seen["dropped"] += 1
                self.close(job, now, False)
        if arrived or day % self.farm.review_days == 0:
            self.review(day)

    def has_vessel(self, step):
        return any(boat.present for boat in self.boats_for(step))

    def review(self, day):
        for slot in self.slots:
            if slot.fails and not slot.job:
                mode = slot.mode
                psi1, psi2, months = self.thresholds(mode)
                share = slot.age / (1 / mode.failures_per_year * YEAR) if mode.failures_per_year else 0
                if mode.prediction_error is not None:
                    share = slot.age / slot.life * slot.error
                if psi1 and share >= psi1 and MONTH[(self.first_day + day) % 365] + 1 in months:
                    self.open(slot, "replacement", day * DAY)
                elif psi2 and share >= psi2 and self.has_vessel(mode.major.steps[0]):
                    self.open(slot, "major_repair", day * DAY)

    # Dispatch

    def rank(self, job):
        slot = job.slot
        group = -1 if slot.failed and slot.mode.output == 0 else KINDS.index(job.kind)
        on_turbine = slot.asset < self.farm.turbines
        return group, on_turbine, job.step.hours, slot.number, job.number, job.step_opened, slot.asset

    def is_visited(self, asset, now):
        return any(team.job.slot.asset == asset and team.end > now for team in self.teams)

    def has_place(self, boat, size):
        teams = [team for team in self.teams if team.boat is boat]
        seats = boat.present * boat.vessel.seats if boat.vessel.seats else math.inf
        return len(teams) < boat.present * boat.vessel.teams and sum(team.size for team in teams) + size <= seats

    def has_crew(self, boat, size):
        away = sum(team.size for team in self.teams if not team.boat.vessel.own_crew)
        return boat.vessel.own_crew or away + size <= self.decision.technicians

    def try_to_start(self, job, now):
        step = job.step
        for boat in self.boats_for(step):
            window = boat.window(now)
            if not window or job.ready > (window[0] if boat.in_shifts and not self.same_shift else now):
                continue
            if boat.overstays and job.last_boat is not boat:
                continue
            transfer = nearest(60 * boat.vessel.transfer_hours)
            time = window[2] - now - transfer
            fits = time >= job.remaining or (
                not step.unbroken and time >= max(1, nearest(60 * self.farm.min_work_hours))
            )
            if fits and self.has_place(boat, step.technicians) and self.has_crew(boat, step.technicians):
                work = min(time, job.remaining)
                job.remaining, job.begun, end = job.remaining - work, True, now + transfer + work
                job.last_boat = boat
                held = boat.in_shifts and not self.second_jobs
                self.teams.append(Team(job, boat, step.technicians, end, window[2] if held else end))
                boat.busiest = max(boat.busiest, self.vessels_needed(boat))
                self.totals["visits"][boat.number] += 1
                self.seen["stood in"] += boat.vessel.name not in step.vessels
                self.log.append(("visit", now, end, job.slot.asset, job.slot.number, boat.number, not job.remaining))
                if job.stops != "never":
                    self.stop(job, True)
                return

    def dispatch(self, now):
        if not any(boat.window(now) for boat in self.boats):
            return
        ranked = sorted(self.jobs(), key=self.rank)
        for job in [job for job in ranked if job.begun and self.started_first] + ranked:
            if not self.is_visited(job.slot.asset, now):
                self.try_to_start(job, now)

    # Accounts

    def cause(self, asset, now):
        job, earlier = self.stoppers[asset][0], self.labels.get(asset)
        if self.is_visited(asset, now):
            return job, "work"
        if job.ready > now:
            return job, "parts"
        if not self.has_vessel(job.step):
            return job, "absent"
        size, out = job.step.technicians, [boat for boat in self.boats_for(job.step) if boat.window(now)]
        judges = [boat for boat in out if self.same_shift or not boat.in_shifts]
        judges = judges or [boat for boat in out if boat.window(now)[1] == now]
        if judges:
            with_place = [boat for boat in judges if self.has_place(boat, size)]
            with_crew = [boat for boat in with_place if self.has_crew(boat, size)]
            return job, "weather" if with_crew else "crew" if with_place else "vessel"
        return earlier if earlier in ((job, "crew"), (job, "vessel")) else (job, "weather")

    def outputs(self):
        outputs = [0.0 if stoppers else 1.0 for stoppers in self.stoppers]
        for slot in self.slots:
            if slot.failed:
                outputs[slot.asset] = min(outputs[slot.asset], slot.mode.output)
        return outputs

    def pass_time(self, now, later, outputs):
        farm, totals = self.farm, self.totals
        self.labels = {asset: self.cause(asset, now) for asset, stoppers in enumerate(self.stoppers) if stoppers}
        energy = self.mwh_by_minute[now:later].sum()
        for turbine in range(farm.turbines):
            factors = {turbine: outputs[turbine]}
            for asset, item in enumerate(farm.plant, farm.turbines):
                if item.cuts is None or turbine in item.cuts:
                    factors[asset] = 1 - item.share * (1 - outputs[asset])
            totals["lost_energy"] += (1 - math.prod(factors.values())) * energy
            if culprits := [asset for asset, factor in factors.items() if factor == 0]:
                job, cause = self.labels[culprits[0]]
                self.seen["cut off"] += culprits[0] != turbine
                totals["downtime_by_mode"][job.slot.number] += later - now
                totals["downtime_by_cause"][CAUSES.index("vessel" if cause == "absent" else cause)] += later - now
                totals["downtime_by_month"][MONTH[(self.first_day + now // DAY) % 365]] += later - now

    def run(self):
        now = 0
        while True:
            self.now = now
            for team in self.teams:
                if team.end == now:
                    self.end_visit(team.job, now)
            self.teams = [team for team in self.teams if team.free_at > now]
            if now == self.end:
                return self.close_accounts()
            for slot in self.slots:
                if slot.fails and not slot.failed and slot.age >= slot.life:
                    self.fail(slot, now)
            for boat in self.boats:
                if boat.windows and boat.windows[0][2] == now:
                    del boat.windows[0]
            if now % DAY == 0:
                self.midnight(now // DAY)
            self.dispatch(now)
            outputs = self.outputs()
            ageing = [slot for slot in self.slots if slot.fails and not slot.failed and outputs[slot.asset] > 0]
            moments = [now + DAY - now % DAY, *(now + slot.life - slot.age for slot in ageing)]
            moments += [team.end for team in self.teams]
            moments += [moment for boat in self.boats if boat.windows for moment in boat.windows[0][1:]]
            later = min(moment for moment in moments if moment > now)
            self.pass_time(now, later, outputs)
            for slot in ageing:
                slot.age += later - now
            now = later

    def close_accounts(self):
        farm, totals, end = self.farm, self.totals, self.end
        totals["backlog_by_year"].append(len(self.jobs()))
        for job in self.jobs():
            totals["backlog"][job.slot.number] += 1
            totals["overdue"][job.slot.number] += end - job.opened > YEAR
            self.close(job, end, False)
        self.log += [("stop", since, end, asset, -1, -1, False) for asset, since in self.stopped_since.items()]
        for boat in self.boats:
            totals["vessel_days_used"][boat.number] += boat.busiest
            if boat.hired_on is not None:
                self.log.append(("charter", boat.hired_on * DAY, end, -1, -1, boat.number, False))
        day_rates = totals["vessel_days"] * [vessel.day_rate for vessel in farm.vessels]
        mobilisations = totals["mobilisations"] * [vessel.mobilisation_cost for vessel in farm.vessels]
        totals["vessel_costs"] = day_rates + mobilisations
        years = self.days / 365
        pay, fixed = self.decision.technicians * farm.technician_year_cost * years, farm.fixed_year_cost * years
        totals["costs"] = [day_rates.sum(), mobilisations.sum(), totals["material"].sum(), pay, fixed]
        totals["potential_energy"] = farm.turbines * self.mwh_by_minute.sum()
        return totals

"""The farm conventions in plain Python: every part ages at every event, and calendars are walked day by day.

It shares only the definition of the random numbers with the kernel, so the two agree in every lifetime.
It covers the instance's own Weibull lives and repairs of fixed quality.
"""

import math
from collections import Counter
from types import SimpleNamespace as Thing

MONTHS = [month for month, days in enumerate((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)) for _ in range(days)]
LIVES, SHOCKS = 0, 3
INF = math.inf


def subkey(key, *positions):
    for position in positions:
        key = (key + (position + 1) * 0x9E3779B97F4A7C15) % 2**64
        key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        key = (key ^ key >> 27) * 0x94D049BB133111EB % 2**64
        key ^= key >> 31
    return key


def uniform(key, *positions):
    return ((subkey(key, *positions) >> 12) + 0.5) / 2**52


class Lifetime:
    def __init__(self, instance, decision, key, number):
        self.farm, self.decision, self.key = instance, decision, subkey(key, number)
        self.first_day, self.horizon = MONTHS.index(instance.start_month - 1), 365 * instance.years
        self.now, self.totals, self.failed, self.incident = 0.0, Counter(), False, False
        self.ships = {
            each.name: Thing(terms=each, queue=[], here=each.count > 0, arrives=INF, arrived=0, released=-1, wake=INF)
            for each in instance.vessels
        }
        self.turbines = [Thing(parts=[], job=None, service=Thing(job=None)) for _ in range(instance.turbines)]
        for place, turbine in enumerate(self.turbines):
            for index, kind in enumerate(instance.components):
                turbine.parts.append(Thing(kind=kind, id=place * len(instance.components) + index, lives=0, job=None))
                self.install(turbine.parts[-1], kind.age[place % len(kind.age)])

    def install(self, part, age):
        key, kind = subkey(self.key, LIVES, part.id, part.lives), part.kind
        hazard = (age / kind.weibull_scale) ** kind.weibull_shape - math.log(uniform(key, 0, 0))
        part.life = max(kind.weibull_scale * hazard ** (1 / kind.weibull_shape), age + 1e-3)
        part.age, part.left, part.lives = age, part.life - age, part.lives + 1
        part.bias = 1 + (kind.prediction_error or 0) * (2 * uniform(key, 1, 0) - 1)

    def month(self, time):
        return MONTHS[(int(time) + self.first_day) % 365]

    def share(self, ship, time):
        day = int(time) + self.first_day
        closed = any((day - first) % 365 < length for first, length in ship.terms.closed_days)
        return 0 if closed else ship.terms.workable_share[self.month(time)]

    def total(self, rate, start, end):
        return sum(rate(day) * (min(end, day + 1) - max(start, day)) for day in range(int(start), math.ceil(end)))

    def open_days(self, ship, start, end):
        return self.total(lambda day: self.share(ship, day) > 0, start, min(end, self.horizon))

    def finish(self, ship, time, workdays):
        while workdays > 1e-9:
            share, room = self.share(ship, time), int(time) + 1 - time
            if share * room >= workdays:
                return time + workdays / share
            time, workdays = int(time) + 1, workdays - share * room
        return time

    def workdays(self, job, time, follows):
        terms = job.ship.terms
        shift = terms.shift_hours or self.farm.shift_hours
        if job.hours and (job.action == "basic" or (follows and not job.how.unbroken)):
            return (job.hours + terms.transfer_hours) / shift
        return job.hours and max(job.hours / shift + job.how.lost_workdays[self.month(time)], job.hours / 24)

    def earliest(self, job, time):
        time = max(time, job.ready)
        while not self.share(job.ship, time):
            time = int(time) + 1
        if job.action == "corrective":
            return time
        workdays = self.workdays(job, time, False)
        for start in (time, *range(int(time) + 1, int(time) + 366)):
            days = range(int(start), math.ceil(self.finish(job.ship, start, workdays)))
            if self.share(job.ship, start) and all(self.share(job.ship, day) for day in days):
                return start
        return time

    def ship_for(self, how, action):
        return self.ships[how.vessel or getattr(self.farm.crews, action).vessel]

    def order(self, turbine, part, action, material, hours, kept=0):
        if part.job:
            part.job.ship.queue = [each for each in part.job.ship.queue if each is not part.job]
        basic = Thing(vessel=None, technicians=None, lead_days=0, stops="visits", unbroken=False)
        basic.other_steps_days = basic.other_steps_cost = 0
        how = basic if action == "basic" else getattr(part.kind, f"{action}_job")
        part.job = Thing(turbine=turbine, part=part, action=action, material=material, hours=hours, kept=kept, how=how)
        part.job.ship, part.job.opened, part.job.ready = self.ship_for(how, action), self.now, self.now + how.lead_days
        part.job.ship.queue.append(part.job)
        part.job.ship.news = True
        part.job.ship.queue.sort(key=lambda job: job.action != "corrective")

    def is_broken(self, part):
        return part.job is not None and part.job.action == "corrective"

    def ageing(self, turbine):
        return [each for each in turbine.parts if not (self.is_broken(each) or (each.job and each.job is turbine.job))]

    def output(self, turbine):
        if turbine.job and turbine.job.stopped:
            return 0
        return min([1, *(each.kind.output for each in turbine.parts if self.is_broken(each))])

    def pass_time(self, until):
        days, power = until - self.now, self.farm.monthly_power_mw
        for turbine in self.turbines:
            output = self.output(turbine)
            if output < 1:
                energy = self.total(lambda day: 24 * power[self.month(day)], self.now, until)
                self.totals["production_loss"] += (1 - output) * energy
            self.totals["stopped_hours"] += 24 * days * (output == 0)
            self.totals["waiting_hours"] += 24 * days * (output == 0 and not turbine.job)
            for part in turbine.parts:
                if output and not self.is_broken(part):
                    part.age, part.left = part.age + days, part.left - days
        self.now = until

    def fail(self, turbine, part):
        kind, self.failed = part.kind, True
        self.order(turbine, part, "corrective", kind.corrective_cost, kind.corrective_hours, kind.age_factor)
        self.totals["failures"] += 1

    def begin(self, job):
        ship, how, terms = job.ship, job.how, job.ship.terms
        follows = ship.released == self.now
        end = self.finish(ship, self.now, self.workdays(job, self.now, follows))
        team = getattr(self.farm.crews, job.action).technicians if how.technicians is None else how.technicians
        days = self.open_days(ship, self.now, end)
        self.totals["technician_cost"] += days * team * self.farm.technician_day_rate * (not terms.own_crew)
        self.totals["vessel_cost"] += days * terms.day_rate / terms.teams * (terms.count > 0)
        stop = max(self.now, end - job.hours / 24)
        if how.stops == "until_done":
            alone = how.unbroken or not follows
            stop = min(stop, self.now + how.days_before_visit[self.month(self.now)] * alone)
        job.coming = [(stop, "stop")] * (how.stops != "never") + [(end, "release")]
        job.stopped, job.holds_team, job.turbine.job = False, True, job

    def go_on(self, job):
        _, step = job.coming.pop(0)
        if step == "stop":
            job.stopped = True
        elif step == "release":
            job.holds_team, job.ship.released = False, self.now
            job.coming.append((self.now + job.how.other_steps_days, "end"))
            if not job.how.other_steps_days:
                self.go_on(job)
        else:
            part = job.part
            self.totals.update(material_cost=job.material, work_hours=job.hours, vessel_cost=job.how.other_steps_cost)
            self.totals.update(preventive_replacements=job.action == "preventive", major_repairs=job.action == "major")
            if job.action == "major" and part.kind.prediction_error is not None:
                part.age, part.left = job.kept * part.age, part.life - job.kept * (part.life - part.left)
            elif job.action != "basic":
                self.install(part, job.kept * (part.age + min(part.left, 0)))
            part.job = job.turbine.job = None

    def serve(self, ship):
        terms = ship.terms

        def busy():
            return sum(bool(each.job and each.job.ship is ship and each.job.holds_team) for each in self.turbines)

        ship.wake, blocked = INF, False
        last = (
            INF if terms.count or not terms.charter_days else ship.arrived + (terms.charter_days + terms.extension_days)
        )
        for job in list(ship.queue) if ship.here and self.now < last else []:
            if busy() < terms.teams * max(1, terms.count):
                job.ready = self.earliest(job, self.now)
                if job.ready > self.now:
                    ship.wake = min(ship.wake, job.ready)
                elif job.turbine.job:
                    blocked = True
                else:
                    ship.queue = [each for each in ship.queue if each is not job]
                    self.begin(job)
        if ship.here and not terms.count and not busy():
            first = ship.arrived + (terms.charter_days or 0)
            if self.now < first or blocked:
                ship.wake = min(ship.wake, first if self.now < first else last)
            else:
                self.send_home(ship)
        if not ship.here:
            called = self.now
            if 0 < len(ship.queue) < terms.trigger_jobs and ship.queue[-1].action == "corrective":
                called = max(called, ship.queue[0].opened + (INF if terms.trigger_days is None else terms.trigger_days))
            if ship.queue and ship.news and called + terms.mobilisation_days < min(self.horizon, ship.arrives):
                starts = [self.earliest(job, called + terms.mobilisation_days) for job in ship.queue]
                ship.arrives = min([ship.arrives, *starts])
            ship.wake, ship.news = ship.arrives, False

    def send_home(self, ship):
        self.totals["vessel_cost"] += ship.terms.day_rate * self.open_days(ship, ship.arrived, self.now)
        ship.here, ship.released, ship.news = False, -1, True

    def is_dear(self, ship):
        return not ship.terms.count and (ship.terms.mobilisation_cost > 0 or (ship.terms.charter_days or 0) > 1)

    def band(self, share):
        psi1, psi2, bands = self.decision["psi1"], self.decision["psi2"], len(self.farm.repair_factors)
        return sum(share < psi1 - (psi1 - psi2) * band / bands for band in range(bands + 1))

    def used(self, part):
        kind = part.kind
        if part.job or (kind.prediction_error is None and kind.weibull_shape <= 1):
            return -INF
        if kind.prediction_error is None:
            return part.age / (kind.weibull_scale * math.gamma(1 + 1 / kind.weibull_shape))
        return (1 - part.left / part.life) * part.bias

    def review(self, arrived=None):
        farm = self.farm
        aged = sum(self.band(self.used(part)) == 0 for turbine in self.turbines for part in turbine.parts)
        enough = aged >= max(1, self.decision["zeta"] * farm.turbines * len(farm.components))
        if not arrived:
            if not (enough or self.failed):
                return
            self.totals[
                "incident_cycles" if self.incident else "failure_cycles" if self.failed else "ageing_cycles"
            ] += 1
            self.failed = self.incident = False
        for turbine in self.turbines:
            for part in turbine.parts:
                kind, band = part.kind, self.band(self.used(part))
                if band == 0:
                    work = "preventive", kind.preventive_cost, kind.preventive_hours
                elif band > len(farm.repair_factors) or not (farm.major_repairs or kind.major_cost is not None):
                    continue
                elif kind.major_cost is not None:
                    work = "major", kind.major_cost, kind.major_hours, kind.repair_factor
                else:
                    kept = farm.repair_factors[band - 1]
                    cost, hours = (1 - kept) ** farm.cost_exponent, (1 - kept) ** farm.time_exponent
                    work = "major", cost * kind.preventive_cost, hours * kind.preventive_hours, kept
                ship = self.ship_for(getattr(kind, f"{work[0]}_job"), work[0])
                if ship is arrived if arrived else (enough or ship.here or not self.is_dear(ship)):
                    self.order(turbine, part, *work)
            if not arrived and not turbine.service.job:
                rest = [each.kind for each in turbine.parts if not each.job]
                material, hours = sum(each.basic_cost for each in rest), sum(each.basic_hours for each in rest)
                if hours:
                    self.order(turbine, turbine.service, "basic", material, hours)
                else:
                    self.totals["material_cost"] += material

    def shocks(self):
        """Each shock's time and effect, then the end of time."""
        law, hazard = self.farm.shocks, 0
        exposed = [(each, part) for each in self.turbines for part in each.parts if part.kind.exposed_to_shocks]
        for number in range(1, 10**6 if law and exposed else 0):
            harmful = law.critical_probability + law.influential_probability
            when, where, how = (uniform(self.key, SHOCKS, 3 * number + draw) for draw in range(3))
            hazard -= math.log(when)
            time = law.scale_months * 365 / 12 * (hazard / harmful / len(exposed)) ** (1 / law.shape)
            yield time, *exposed[int(where * len(exposed))], how < law.critical_probability / harmful
        yield (INF,)

    def strike(self, turbine, part, critical):
        if any(each is part for each in self.ageing(turbine)):
            if critical:
                self.fail(turbine, part)
                self.incident = True
            else:
                levels = self.farm.shocks.age_increase
                added = levels[min(int(len(levels) * part.left / part.life), len(levels) - 1)]
                part.left = max(0, part.left - added * part.life)

    def wake(self, ship):
        if not ship.here:
            ship.here, ship.arrived, ship.arrives = True, self.now, INF
            self.totals["mobilisation_cost"] += ship.terms.mobilisation_cost
            if self.is_dear(ship):
                self.review(ship)

    def play(self):
        shocks, step = self.shocks(), 365 * self.farm.years / self.farm.decision_points
        shock, reviews = next(shocks), [point * step for point in range(self.farm.decision_points)]
        while True:
            events = []
            for turbine in self.turbines:
                if turbine.job:
                    events.append((turbine.job.coming[0][0], self.go_on, turbine.job))
                if self.output(turbine):
                    events += [
                        (self.now + max(each.left, 0), self.fail, turbine, each) for each in self.ageing(turbine)
                    ]
            events += [(ship.wake, self.wake, ship) for ship in self.ships.values()]
            events += [(shock[0], self.strike, *shock[1:]), (reviews[0] if reviews else INF, self.review)]
            time, happen, *arguments = min(events, key=lambda event: event[0])
            self.pass_time(min(time, self.horizon))
            if time >= self.horizon:
                break
            happen(*arguments)
            if happen == self.strike:
                shock = next(shocks)
            elif happen == self.review:
                reviews.pop(0)
            for ship in self.ships.values():
                self.serve(ship)
        for ship in self.ships.values():
            if ship.here and not ship.terms.count:
                self.send_home(ship)
        return self.totals

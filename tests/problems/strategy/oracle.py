"""The strategy model, step by step, with a random draw wherever one is needed. It shares no code with the kernel."""

import math
from collections import namedtuple

import numpy as np
from numba import njit
from scipy import integrate, stats

FIGURES = (  # noqa: SIM905
    "material_cost vessel_cost technician_cost mobilisation_cost production_loss waiting_hours work_hours "
    "weather_hours failure_cycles incident_cycles ageing_cycles failures preventive_replacements major_repairs"
).split()
TOTALS = np.dtype([(name, float) for name in (*FIGURES, "prediction_error", "predictions")])
MONTH = 365 / 12
CORRECTIVE, PREVENTIVE, MAJOR, BASIC = range(4)

Model = namedtuple(
    "Model",
    "turbines steps step_days shift_hours technician_rate start_age scale shape mean_life exposed material hours "
    "lives lowest_shape highest_shape half_width deviation error factors variance exponents exponent_deviations "
    "shock_scale shock_shape critical influential age_increase power vessel technicians day_rate mobilisation "
    "delay stretch daily_loss",
)


def expected_power(instance):
    """Equations 12-15 as printed, integrated over each month's wind."""
    if instance.monthly_power_mw is not None:
        return np.array(instance.monthly_power_mw)
    turbine = instance.turbine
    low, rated = turbine.cut_in_speed, turbine.rated_speed
    cube, square = ((low + rated) / (2 * rated)) ** 3, (low - rated) ** 2
    a = low / square * (low + rated - 4 * rated * cube)
    b = (4 * (low + rated) * cube - (3 * low + rated)) / square
    c = (2 - 4 * cube) / square

    def month(shape, scale):
        wind = stats.weibull_min(shape, scale=scale)
        speeds = np.linspace(low, rated, 4001)
        rising = integrate.simpson(np.maximum(0, a + b * speeds + c * speeds**2) * wind.pdf(speeds), x=speeds)
        return turbine.rated_power_mw * (rising + wind.cdf(turbine.cut_out_speed) - wind.cdf(rated))

    return np.array(
        [month(*each) for each in zip(instance.wind.weibull_shape, instance.wind.weibull_scale, strict=True)]
    )


def walk_job(start, work_days, workable, power):
    """Calendar days per day of work and MWh lost per calendar day, going through the months one by one."""
    day, month, left, energy = start, int(start / MONTH), work_days, 0.0
    while left > 1e-12:
        share = workable[month % 12]
        days = min((month + 1) * MONTH - day, left / share if share else math.inf)
        day, left, energy, month = day + days, left - days * share, energy + 24 * days * power[month % 12], month + 1
    return (day - start) / work_days, energy / (day - start)


def model_of(instance):
    def each(*names):
        return np.array([[getattr(part, name) for name in names] for part in instance.components], dtype=float)

    doubt, shocks = instance.uncertainty, instance.shocks
    lives, step_days = doubt.lives, 365 * instance.years / instance.decision_points
    crews = [instance.crews.corrective, instance.crews.preventive, instance.crews.major, instance.crews.basic]
    vessel = np.array([[each.name for each in instance.vessels].index(crew.vessel) for crew in crews])
    hours = each("corrective_hours", "preventive_hours", "preventive_hours", "basic_hours")
    power = np.roll(expected_power(instance), 1 - instance.start_month)
    typical = hours.mean(axis=0)
    typical[MAJOR] *= np.mean([(1 - factor) ** instance.time_exponent for factor in instance.repair_factors])
    stretch, daily_loss = np.zeros((2, instance.decision_points + 1, 4))
    for step, action in np.ndindex(stretch.shape):
        ship = instance.vessels[vessel[action]]
        stretch[step, action], daily_loss[step, action] = walk_job(
            step * step_days + ship.mobilisation_days,
            max(typical[action] / instance.shift_hours, 1e-3),
            np.roll(ship.workable_share, 1 - instance.start_month),
            power,
        )
    return Model(
        turbines=instance.turbines,
        steps=instance.decision_points,
        step_days=step_days,
        shift_hours=float(instance.shift_hours),
        technician_rate=float(instance.technician_day_rate),
        start_age=np.array([np.broadcast_to(part.age, instance.turbines) for part in instance.components], float),
        scale=each("weibull_scale").ravel(),
        shape=each("weibull_shape").ravel(),
        mean_life=np.array(
            [scale * math.gamma(1 + 1 / shape) for scale, shape in each("weibull_scale", "weibull_shape")]
        ),
        exposed=each("exposed_to_shocks").ravel() * bool(shocks),
        material=each("corrective_cost", "preventive_cost", "preventive_cost", "basic_cost"),
        hours=hours,
        lives=[None, "weibull", "uniform", "normal"].index(lives and lives.distribution),
        lowest_shape=float((lives and lives.lowest_shape) or 0),
        highest_shape=float((lives and lives.highest_shape) or 0),
        half_width=float((lives and lives.half_width) or 0),
        deviation=float((lives and lives.deviation_days) or 0),
        error=tuple(float(value) for _, value in doubt.prediction),
        factors=np.array(instance.repair_factors),
        variance=float(doubt.quality.variance),
        exponents=(float(instance.cost_exponent), float(instance.time_exponent)),
        exponent_deviations=tuple(float(value) for _, value in doubt.effort),
        shock_scale=shocks.scale_months * MONTH if shocks else 1.0,
        shock_shape=float(shocks.shape) if shocks else 1.0,
        critical=float(shocks.critical_probability) if shocks else 0.0,
        influential=float(shocks.influential_probability) if shocks else 0.0,
        age_increase=np.array(shocks.age_increase if shocks else [], float),
        power=power,
        vessel=vessel,
        technicians=np.array([crew.technicians for crew in crews], float),
        day_rate=np.array([instance.vessels[index].day_rate for index in vessel], float),
        mobilisation=np.array([ship.mobilisation_cost for ship in instance.vessels], float),
        delay=float(instance.vessels[vessel[CORRECTIVE]].mobilisation_days),
        stretch=stretch,
        daily_loss=daily_loss,
    )


@njit(cache=True)
def draw_life(model, part, age, rng):
    life, mean = 0.0, model.mean_life[part]
    while life <= age:
        if model.lives == 0:
            life = model.scale[part] * rng.weibull(model.shape[part])
        elif model.lives == 1:
            shape = rng.uniform(model.lowest_shape, model.highest_shape)
            life = mean / math.gamma(1 + 1 / shape) * rng.weibull(shape)
        elif model.lives == 2:
            life = mean * rng.uniform(1 - model.half_width, 1 + model.half_width)
        else:
            life = rng.normal(mean, model.deviation)
    return life


@njit(cache=True)
def level_of(share, psi1, psi2, bands):
    """0 for the aged, 1..bands for the repair bands from old to young, and bands + 1 for the young."""
    if share >= psi1:
        return 0
    if share < psi2:
        return bands + 1
    return min(bands, 1 + int((psi1 - share) / (psi1 - psi2) * bands))


@njit(cache=True)
def energy_between(power, start, end):
    energy = 0.0
    for month in range(int(start / MONTH), int(end / MONTH) + 1):
        energy += 24 * power[month % 12] * (min(end, (month + 1) * MONTH) - max(start, month * MONTH))
    return energy


@njit(cache=True)
def one_lifetime(model, psi1, psi2, aged_needed, rng, totals):
    parts, bands = len(model.scale), len(model.factors)
    age = model.start_age.copy()
    life, predicted, failed = np.zeros_like(age), np.zeros_like(age), np.zeros(age.shape, np.bool_)
    for part in range(parts):
        for turbine in range(model.turbines):
            life[part, turbine] = draw_life(model, part, age[part, turbine], rng)
    stopped_since = np.full(model.turbines, np.inf)
    mean, mean_slope, deviation, deviation_slope = model.error
    exact = mean + mean_slope + deviation + deviation_slope == 0

    for step in range(1, model.steps + 1):
        start, end = (step - 1) * model.step_days, step * model.step_days
        expected_shocks = (end / model.shock_scale) ** model.shock_shape - (
            start / model.shock_scale
        ) ** model.shock_shape
        any_failed, incident, aged = False, False, 0
        for part in range(parts):
            for turbine in range(model.turbines):
                failure_time = np.inf
                if model.exposed[part]:
                    level = level_of(age[part, turbine] / life[part, turbine], psi1, psi2, bands)
                    for _ in range(rng.poisson(expected_shocks)):
                        kind = rng.random()
                        if kind < model.critical:
                            failure_time, incident = min(failure_time, rng.uniform(start, end)), True
                        elif kind < model.critical + model.influential:
                            age[part, turbine] += model.age_increase[level] * life[part, turbine]
                if age[part, turbine] + model.step_days >= life[part, turbine]:
                    failure_time = min(failure_time, start + max(0.0, life[part, turbine] - age[part, turbine]))
                age[part, turbine] += model.step_days
                failed[part, turbine] = failure_time < np.inf
                if failed[part, turbine]:
                    any_failed = True
                    stopped_since[turbine] = min(stopped_since[turbine], failure_time)
                    continue
                share = age[part, turbine] / life[part, turbine]
                if not exact:
                    error = rng.normal(mean + mean_slope * (1 - share), deviation + deviation_slope * (1 - share))
                    share += error if rng.random() < 0.5 else -error
                    totals.prediction_error += abs(error)
                    totals.predictions += 1
                predicted[part, turbine] = share
                aged += share >= psi1
        if not any_failed and aged < aged_needed:
            continue

        totals.incident_cycles += incident
        totals.failure_cycles += any_failed and not incident
        totals.ageing_cycles += not any_failed
        mobilised = np.zeros(len(model.mobilisation))
        for part in range(parts):
            for turbine in range(model.turbines):
                level = level_of(predicted[part, turbine], psi1, psi2, bands)
                cost_share = time_share = 1.0
                if failed[part, turbine] or level == 0:
                    action = CORRECTIVE if failed[part, turbine] else PREVENTIVE
                    age[part, turbine], life[part, turbine] = 0, draw_life(model, part, 0.0, rng)
                elif level <= bands:
                    action, theta = MAJOR, model.factors[level - 1]
                    if model.variance:
                        size = theta * (1 - theta) / model.variance - 1
                        theta = rng.beta(theta * size, (1 - theta) * size)
                    age[part, turbine] *= theta
                    cost_exponent, time_exponent = model.exponents
                    if model.exponent_deviations != (0.0, 0.0):
                        cost_exponent = rng.normal(cost_exponent, model.exponent_deviations[0])
                        time_exponent = rng.normal(time_exponent, model.exponent_deviations[1])
                    cost_share, time_share = (1 - theta) ** cost_exponent, (1 - theta) ** time_exponent
                else:
                    action = BASIC
                hours = model.hours[part, action] * time_share
                days = hours / model.shift_hours * model.stretch[step, action]
                totals.material_cost += model.material[part, action] * cost_share
                totals.vessel_cost += days * model.day_rate[action]
                totals.technician_cost += days * model.technicians[action] * model.technician_rate
                totals.work_hours += hours
                totals.weather_hours += 24 * hours / model.shift_hours * (model.stretch[step, action] - 1)
                totals.production_loss += days * model.daily_loss[step, action]
                totals.failures += action == CORRECTIVE
                totals.preventive_replacements += action == PREVENTIVE
                totals.major_repairs += action == MAJOR
                mobilised[model.vessel[action]] = 1
        totals.mobilisation_cost += (mobilised * model.mobilisation).sum()
        for turbine in range(model.turbines):
            if stopped_since[turbine] < np.inf:
                totals.waiting_hours += 24 * (end + model.delay - stopped_since[turbine])
                totals.production_loss += energy_between(model.power, stopped_since[turbine], end + model.delay)
                stopped_since[turbine] = np.inf


@njit(cache=True)
def _lifetimes(model, psi1, psi2, aged_needed, rng, totals):
    for row in range(len(totals)):
        one_lifetime(model, psi1, psi2, aged_needed, rng, totals[row])


def simulate(model, psi1, psi2, aged_needed, lifetimes, seed):
    totals = np.zeros(lifetimes, TOTALS)
    _lifetimes(model, float(psi1), float(psi2), int(aged_needed), np.random.default_rng(seed), totals)
    return totals

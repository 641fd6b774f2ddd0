"""From figures to the sentences of the verdict."""

from moo_owf.planning.plan import Case, PolicyResult
from moo_owf.planning.wording import summary


def policy(name, total, cost, availability, services=1, **fields):
    values = {"profit_loss": total, "cost": cost, "availability": availability, "services_done": services}
    values |= {"fixed_cost": 0, "peak_year_cost": 2 * cost, "longest_outage_days": 1000 * (1 - availability)}
    errors = {"profit_loss": 3e5, "cost": 2e5}
    return PolicyResult(
        name=name, values=values, standard_errors=errors, saving=2e7 - total, saving_standard_error=5e4, **fields
    )


def case(name, varies, saving, holds):
    return Case(name=name, varies=varies, saving=saving, saving_standard_error=9e4, holds=holds)


TODAY, ADVICE = policy("current", 2e7, 1.2e7, 0.93), policy("logistics", 1.8e7, 1.3e7, 0.96)
HOLDS = case("Failure rates 25% lower", "failure_rates", 1e6, True)


def verdict(*cases, advice=ADVICE, today=TODAY, lifetimes=400, others=()):
    policies = {each.name: each for each in (today, advice, *others)}
    return list(summary(policies, advice.name, cases, lifetimes, "€"))


def test_with_uncertain_lives_the_interval_is_said_to_be_that_of_a_mean():
    policies = {each.name: each for each in (TODAY, ADVICE)}
    added = set(summary(policies, ADVICE.name, [HOLDS], 400, "€", is_uncertain=True)) - set(verdict(HOLDS))
    assert len(added) == 1 and "own figures may lie far outside it" in added.pop()


def test_the_verdict_on_a_saving():
    assert verdict(HOLDS) == [
        "These changes save the farm 2.00 million € a year (95% interval 1.90 million € to 2.10 million €), or 10.0% "
        "of what maintenance and lost energy cost today.",
        "Direct cost goes from 12.0 million € to 13.0 million € a year, and availability from 93.0% to 96.0%.",
        "The dearest year goes from 24.0 million € to 26.0 million €, and the longest outage from 70 to 40 days, "
        "counting those at the farm's end.",
        "The advice holds with failure rates, electricity price or day rates 25% higher or lower, and under other "
        "dispatch rules.",
    ]
    assert "1.88 million € to 2.12 million €" in verdict(HOLDS, lifetimes=8)[0]  # Student's t is then 2.36


def test_the_verdict_on_keeping_current_practice():
    first, second, _ = verdict(HOLDS, advice=TODAY)
    assert first.startswith("Keep current practice.")
    assert (
        second == "Maintenance and lost energy cost the farm 20.0 ± 0.3 million € a year, at an availability of 93.0%."
    )


def test_advice_that_only_does_more_services_claims_no_saving():
    text = verdict(
        HOLDS, advice=policy("logistics", 2.1e7, 1.3e7, 0.96), today=policy("current", 2e7, 1.2e7, 0.9, 0.43)
    )
    assert "current practice does only 43% of the services" in text[0] and "save the farm" not in text[0]
    assert "-1.10 million € to -902,000 €" in text[0]


def test_the_summary_says_where_the_advice_fails_and_what_it_loses_at_worst():
    mild, worst = case("Dear boats", "day_rates", -5e5, False), case("Cautious dispatch", "dispatch", -2e6, False)
    assert verdict(HOLDS, mild, worst)[3:] == [
        "The advice holds in 1 of 3 cases tested, but not with dear boats and cautious dispatch.",
        "With cautious dispatch it loses 2.00 ± 0.09 million € a year.",
        "Check which dispatch rules your crews follow, and set logistics.dispatch in the farm file.",
    ]
    assert verdict(HOLDS, case("Dear boats", "day_rates", -1e5, False))[-1].endswith("but not with dear boats.")


def test_a_case_that_could_not_be_played_is_not_one_in_which_the_advice_fails():
    assert verdict(HOLDS, HOLDS, Case(name="Cautious dispatch", varies="dispatch"))[3:] == [
        "The advice holds in all 2 cases tested.",
        "It could not be tested with cautious dispatch.",
    ]


BREACH = {"ruled_out": True, "reason": "It is ruled out: too few boats."}


def test_a_policy_outside_the_bounds_is_mentioned_if_it_would_do_clearly_better():
    better, alike = policy("arp", 1.7e7, 1e7, 0.9, **BREACH), policy("brp", 1.79e7, 1e7, 0.9, **BREACH)
    forgone = "“Age replacement” would save 3.00 ± 0.05 million € a year. It is ruled out: too few boats."
    assert verdict(HOLDS, others=(alike, better))[-1] == forgone and verdict(HOLDS, others=(alike,)) == verdict(HOLDS)
    kept = verdict(HOLDS, advice=TODAY, others=(better,))
    assert (
        kept[0].startswith("Keep current practice. No policy that keeps to the farm file's limits")
        and kept[-1] == forgone
    )


def test_the_verdict_says_when_current_practice_breaks_the_bounds():
    today = policy("current", 2e7, 1.2e7, 0.93, **BREACH)
    text = verdict(HOLDS, advice=policy("logistics", 2.1e7, 1.3e7, 0.96), today=today)
    assert text[0].startswith("These changes are advised because current practice breaks a limit. They claim no")
    assert text[1] == "Current practice cannot stay. It is ruled out: too few boats."
    assert verdict(HOLDS, advice=today, today=today)[0].startswith("No policy was found within the farm file's limits")

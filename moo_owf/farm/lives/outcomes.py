"""What the words in a column of events mean: a failure, a survivor, or work that renews nothing."""

import re
from enum import StrEnum

import numpy as np

from moo_owf.farm.sources import EMPTY, RecordsSource, setting
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import words_of


class Outcome(StrEnum):
    """What a row records."""

    FAILURE = "failure"
    SURVIVOR = "survivor"
    PREVENTIVE = "preventive replacement"
    IGNORED = "not counted"
    NEW = "commissioning"
    END = "decommissioning"


YES = r"1([.,]0*)?|true|yes|y|wahr|ja"
NO = r"0([.,]0*)?|false|no|n|falsch|nein|nee"
_FAILED = r"f|fail(ed|ure)?|corrective|broken|fault|ausfall|defekt"
_SURVIVED = (
    r"c|s|(right[ -])?censored|suspend(ed)?|suspension|running|operating|operational|working|in service|ok"
    r"|prevent(at)?ive|surviv(ed|or)|active"
)
_RENEWAL = r"replac|exchang|renew|swap|overhaul|tausch"
_UPKEEP = r"inspe[ck]t|servic|annual|routine|lubric|\boil\b|reset|restart|clean|survey|wartung"
CANCELLED = r"cancel|\bvoid|rejected|storniert"
# The first that fits counts, so `unscheduled` is no `scheduled`, and a `scheduled inspection` replaces nothing.
_JOBS = (
    (Outcome.IGNORED, rf"{CANCELLED}|no (fault|failure)|\bnff\b|false alarm|^(running|operating|ok|none|in service)$"),
    (Outcome.END, r"decommission|dismantl|^retired$"),
    (Outcome.NEW, r"^(install(ed|ation)|commission(ed|ing)|inbetriebnahme)$"),
    (Outcome.FAILURE, r"correct[ie]|\bcm\b|fail|fault|break ?down|broken|(un|non|not) ?(plan|schedul|geplant)"),
    (Outcome.FAILURE, r"emergency|reactive|forced|störung|korrektiv|instandsetzung|ausfall|^[cf]$"),
    (Outcome.IGNORED, rf"^(?!.*({_RENEWAL})).*({_UPKEEP})"),
    (Outcome.PREVENTIVE, r"pr[eä]vent|\bpm\b|planned|schedul|proactive|predictive|condition|\bcbm\b|geplant|^p$"),
    (Outcome.FAILURE, rf"repair|reparatur|{_RENEWAL}"),
)


def of_life(cell: str) -> Outcome | None:
    """How a life ended, if the entry is a known word or a flag."""
    failed, survived = (re.fullmatch(each, cell.lower()) for each in (f"{YES}|{_FAILED}", f"{NO}|{_SURVIVED}"))
    return Outcome.FAILURE if failed else Outcome.SURVIVOR if survived else None


def of_job(cell: str) -> Outcome | None:
    """The kind of a job, if the entry has a known word. A flag says whether there was a failure."""
    if re.fullmatch(f"{YES}|{NO}", cell.lower()):
        return Outcome.FAILURE if re.fullmatch(YES, cell.lower()) else Outcome.PREVENTIVE
    words = words_of(cell[:200])
    return next((outcome for outcome, pattern in _JOBS if re.search(pattern, words)), None)


def read_outcomes(
    table: Table, column: int, source: RecordsSource, are_jobs: bool, may_be_empty: np.ndarray | None = None
) -> tuple[np.ndarray, dict[str, str]]:
    """Each row's outcome, and what each entry was taken for. The keys count first, and an unknown entry is refused."""
    lists = {
        Outcome.FAILURE: source.failure_words,
        Outcome.PREVENTIVE if are_jobs else Outcome.SURVIVOR: source.survivor_words,
        Outcome.IGNORED: source.ignored_words,
    }
    told = {word.casefold(): outcome for outcome, words in lists.items() for word in words}
    cells = table.texts(column)
    meanings = {
        cell: told.get(cell.casefold() or EMPTY) or (of_job if are_jobs else of_life)(cell)
        for cell in dict.fromkeys(cells)
    }
    outcomes = np.array([meanings[cell] for cell in cells], object)
    if may_be_empty is not None:
        outcomes[may_be_empty & np.array([not cell for cell in cells])] = Outcome.IGNORED
    wanted = "is no known kind of work" if are_jobs else "must be 1 or 0, or a word such as failed or running"
    remedy = (
        f"List it in {setting('records', 'failure_words')}, survivor_words or ignored_words, an empty cell as {EMPTY}"
    )
    table.refuse(np.array([each is None for each in outcomes]), column, f"{wanted}. {remedy}")
    return outcomes, {cell: str(outcome) for cell, outcome in meanings.items() if outcome}

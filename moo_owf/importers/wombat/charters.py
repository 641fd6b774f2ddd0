"""WOMBAT's vessel on request waits for the weather past its charter's end. Here an extension lets it."""

import numpy as np

from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.simulation.clock import DAY, HOUR
from moo_owf.simulation.fleet import Vessel
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.windows import windows_of

_LONGEST_STAY_DAYS = 365


def extend_short_charters(instance: LogisticsInstance, draft: Draft) -> bool:
    """Give `extension_days` to each charter that bad weather can outlast, and tell whether any got them."""
    entries = {each["name"]: each for each in draft.keys["vessels"]}
    for vessel in instance.vessels:
        if vessel.charter and (days := _longest_wait_days(instance, vessel) + 1 - vessel.charter.days) > 0:
            entries[vessel.name]["extension_days"] = days
            remark = (
                "WOMBAT's vessel waits for the weather past its charter's end. Here extension_days lets it outlast "
                "the longest bad weather of these years, and it also stays that long for other waiting jobs"
            )
            draft.summary.add(Fate.APPROXIMATED, remark, vessel.name)
    return any("extension_days" in each for each in entries.values())


def _longest_wait_days(instance: LogisticsInstance, vessel: Vessel) -> int:
    """The most full days for which the weather keeps a class from starting one of its steps."""
    jobs = [*(mode.repair for mode in instance.failures), *(service.job for service in instance.services)]
    steps = [step for job in jobs for step in job.steps if vessel.name in step.vessels]
    needed = HOUR * max((each.hours if each.unbroken else instance.min_work_hours for each in steps), default=0)
    windows = windows_of(instance, vessel.model_copy(update={"closed": ()}))
    fits = windows.work >= needed
    if not fits.any() or (windows.returns - windows.sails).sum() == windows.period:
        return 0
    first_starts = windows.sails[fits]
    last_starts = first_starts + windows.work[fits] - needed
    waits = np.append(first_starts[1:], first_starts[0] + windows.period) - last_starts
    return min(int(waits.max() // DAY), _LONGEST_STAY_DAYS)

"""Every command and Python block of the README and docs runs, a page at a time and in order.

A fenced block with title="FILE" is written out first. Searches are shortened; .ci/run runs the installing commands.
"""

import re
import shlex
from pathlib import Path

import pytest
from matplotlib import pyplot

from moo_owf.problems.logistics import problem as logistics
from moo_owf.problems.strategy import problem as strategy

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:python -m moo_owf|moo-owf) (.*)")


def shortened(words):
    if words[0] == "plan":
        return [*words, "--quick", "--lifetimes", "8"]
    if "=" not in words[0] and words[0] != "-m":
        return words
    keys = [word.partition("=")[0].lstrip("+") for word in words]
    extra = [] if "algorithm.generations" in keys else ["algorithm.generations=2"]
    if "algorithm.time_limit" not in keys:
        extra.append("algorithm.time_limit=3")
    if "+experiment=strategy_full" in words:
        extra.append("problem.replications=20")
    if "hydra/launcher=slurm" in words:
        # Without a cluster, this checks that the config composes. tests/cli/test_slurm.py runs it.
        return [word for word in words if word != "-m" and not word.startswith("seed=")] + ["--cfg", "hydra"]
    return words + extra


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_page_runs_and_its_links_lead_somewhere(page, cli, monkeypatch):
    monkeypatch.setattr(strategy, "SEARCH_LIFETIMES", {1: 16})
    monkeypatch.setattr(strategy, "REPORTED_LIFETIMES", 50)
    monkeypatch.setattr(logistics, "REPORTED_LIFETIMES", 4)
    text, names = page.read_text(), {}
    assert text.startswith("# ")
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for language, title, body in BLOCK.findall(text):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(body)
        elif language == "python":
            exec(body, names)
            pyplot.close("all")
        elif language == "sh":
            for line in COMMAND.findall(body.replace("\\\n", " ")):
                finished = cli(*shortened(shlex.split(line, comments=True)))
                assert finished.status == 0 and "could not be made" not in finished.err, f"{line}\n{finished.err}"

"""Print pip constraints that pin each run-time dependency to its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"]:
    found = re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)
    if not found:
        raise SystemExit(f"{requirement} needs a lower bound")
    print(f"{found[1]}=={found[2]}")

"""Where the bundled configs and data are: inside a wheel, or beside the package in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

CONFIG_DIR = _ROOT / "conf"
PROBLEM_DATA_DIR = _ROOT / "problems"

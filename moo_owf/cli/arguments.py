"""Rewrite what users type into what Hydra accepts, and catch misspelt keys on the way."""

import json
import re
from pathlib import Path

from moo_owf.core.errors import InputError, suggest
from moo_owf.jobs.compose import GROUPS, check_option

_KEYS = ("instance", "farm", "decision", "objectives", "constraints", "seed", "report_seed", "n_jobs", "figures")
_FLAGS_WITH_VALUE = {
    "--config-dir",
    "-cd",
    "--config-name",
    "-cn",
    "--config-path",
    "-cp",
    "--cfg",
    "-c",
    "--package",
    "-p",
}
_PLAIN_WORD = re.compile(r"[\w./+@%*?|:-]*", re.ASCII)
# Commas part the values of a sweep, except within quotation marks, choice(), a mapping or an interpolation.
_SWEPT_VALUE = re.compile(r"""'[^']*'(?=,|$)|"[^"]*"(?=,|$)|(?:choice\(|\{).*|(?:\$\{[^}]*\}|[^,])+""")


def rewrite(arguments: list[str]) -> list[str]:
    """Flags come first, because argparse refuses one that stands between two overrides."""
    flags: list[str] = []
    overrides: list[str] = []
    words = iter(arguments)
    for word in words:
        if not word.startswith("-"):
            overrides.append(word)
            continue
        flag, _, attached = word.partition("=")
        flags += [flag, attached or next(words, "")] if flag in _FLAGS_WITH_VALUE else [word]
    extra_dirs = [Path(flags[index + 1]) for index, flag in enumerate(flags) if flag in ("--config-dir", "-cd")]
    if {"-sc", "--shell-completion", "--info", "-i"} & set(flags):
        return arguments
    sweeping = bool({"-m", "--multirun"} & set(flags))
    rewritten = [_rewrite_override(word, extra_dirs, sweeping) for word in overrides]
    keys = [word.partition("=")[0].lstrip("+") for word in rewritten]
    for group in GROUPS:
        if keys.count(group) > 1:
            hint = " Combine cases as a list: 'uncertainty=[case1-3,case2-3]'." if group == "uncertainty" else ""
            raise InputError(f"{group}= is given twice.{hint}")
    return [*flags, *rewritten]


def _rewrite_override(word: str, extra_dirs: list[Path], sweeping: bool) -> str:
    typed_key, equals, value = word.partition("=")
    key = typed_key.lstrip("+")
    root = re.split(r"[./@]", key)[0]
    if root == "hydra" or word.startswith("~"):
        return f"{typed_key}={_quote(value)}" if key in ("hydra.run.dir", "hydra.sweep.dir") else word
    if not equals:
        raise InputError(f"{word!r} is not of the form KEY=VALUE")
    if root not in (*GROUPS, *_KEYS):
        hint = suggest(root, (*GROUPS, *_KEYS))
        raise InputError(f"{word}: '{root}' is not a key. {hint} Fields of the instance are set as problem.{key}.")
    if key == "experiment" and not value.startswith("[") and ("," in value or value.startswith("glob(")):
        # Hydra reads a sweep's keys and launcher before it chooses among the swept options.
        raise InputError(f"{word}: experiments cannot be swept, as each is a study of its own. Run them one by one.")
    if key in GROUPS:
        if not value.startswith(("glob(", "choice(")):
            for option in re.split(r"[\[\],\s'\"]+", value.strip("[]'\" ")):
                check_option(key, option, extra_dirs)
        return f"{key}={value}"
    if key in ("instance", "farm") or (key == "decision" and not value.startswith(("{", "["))):
        value = ",".join(map(_quote, _SWEPT_VALUE.findall(value))) if sweeping else _quote(value)
    elif value.startswith(("{", "[")):
        value = _from_json(value)
    return f"++{key}={value}"


def _quote(text: str) -> str:
    """A path as one Hydra string. Quoted text, interpolations and sweep functions are left to Hydra."""
    if _PLAIN_WORD.fullmatch(text) or text.startswith(("'", '"', "{", "choice(")) or "${" in text:
        return text
    return _string(text)


def _string(text: str) -> str:
    return "'" + re.sub(r"(\\*)('|$)", lambda found: found[1] * 2 + ("\\'" if found[2] else ""), text) + "'"


def _from_json(text: str) -> str:
    """JSON, as copied from summary.json, in Hydra's grammar. Anything else is left as it is."""

    def convert(value: object) -> str:
        if isinstance(value, dict):
            escaped = (re.sub(r"([\\()\[\]{}:=, \t])", r"\\\1", key) for key in value)
            return (
                "{"
                + ",".join(f"{key}:{convert(each)}" for key, each in zip(escaped, value.values(), strict=True))
                + "}"
            )
        if isinstance(value, list):
            return "[" + ",".join(map(convert, value)) + "]"
        return _string(value.replace("${", "\\${")) if isinstance(value, str) else json.dumps(value)

    try:
        return convert(json.loads(text))
    except (ValueError, RecursionError):
        return text

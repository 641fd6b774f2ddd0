"""`check FILE`: show how a farm file, or one of the data files that go with it, is understood."""

import json
from pathlib import Path

from moo_owf.cli.file_options import FILE_KINDS, add_keys, file_parser, print_warnings


def main(arguments: list[str]) -> int:
    """Print the facts of the file that `arguments` name, and return the exit status."""
    description = "Show how a farm file, a weather file, a power curve or a layout is understood."
    parser = file_parser("check", description, "the file")
    parser.add_argument(
        "--kind", choices=["farm", *FILE_KINDS], help="what the file holds; by default its content tells"
    )
    parser.add_argument("--plot", type=Path, metavar="PNG", help="draw a farm's wearing parts beside their records")
    groups = {kind: add_keys(parser, source, section) for kind, (source, section) in FILE_KINDS.items()}
    groups["power_curve"].add_argument("--rated-power-mw", type=float, metavar="MW", help="for a curve in shares of it")
    options = parser.parse_args(arguments)
    from moo_owf.cli.check_facts import file_facts  # not needed for --help

    facts = file_facts(options)
    if options.json:
        print(json.dumps(facts, indent=1))
    else:
        from moo_owf.cli.check_text import show

        show(facts)
        if options.plot:
            print(f"Plot: {options.plot}")
    print_warnings(facts["warnings"])
    return 0

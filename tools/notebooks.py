"""Run the notebooks and store their outputs in them: `python -m tools.notebooks [NOTEBOOK ...]`."""

import argparse
import base64
import re
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from tools.palette import with_palette

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
_CELL_SECONDS = 3_600
_TERMINAL_STYLE = re.compile(
    r"\x1b\[[\d;]*m"
)  # a kernel asks its subprocesses for these, and not every viewer knows them
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def executed(notebook: NotebookNode) -> NotebookNode:
    """The notebook after a run in an empty folder, with small pictures and nothing of this machine or this run."""
    with tempfile.TemporaryDirectory() as folder:
        resources = {"metadata": {"path": folder}}
        NotebookClient(notebook, timeout=_CELL_SECONDS, coalesce_streams=True, resources=resources).execute()
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata.clear()
        for output in cell.get("outputs", []):
            if "text" in output:
                output.text = _TERMINAL_STYLE.sub("", output.text)
            if picture := output.get("data", {}).get("image/png"):
                output.data["image/png"] = base64.b64encode(with_palette(base64.b64decode(picture))).decode()
    return notebook


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tools.notebooks", description="Regenerate the notebooks' outputs.")
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="by default all in notebooks/")
    for each in parser.parse_args().notebooks or NOTEBOOKS:
        nbformat.write(executed(nbformat.read(each, as_version=4)), each)
        print(f"{each.name}: {each.stat().st_size / 1000:.0f} kB", flush=True)

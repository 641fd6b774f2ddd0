import re

import nbformat
import pytest

import moo_owf
from tools.notebooks import NOTEBOOKS, executed

MACHINE_PATH = re.compile(r"(?<![\w/<])/[\w.-]+/[\w.-]+|[A-Z]:\\\w")
EXPERIMENT = '"+experiment=algorithms"'
SHORTENED = '"benchmark=strategy,brp", "algorithm=nsga2,moead", "seed=0,1", "algorithm.evaluations=60"'
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def assert_shows_a_picture_and_no_error(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    for output in outputs:
        assert output.output_type != "error" and output.get("name") != "stderr", output
        assert set(output.get("data", {})) <= {"text/plain", "text/html", "image/png"}
        for text in (output.get("text", ""), output.get("data", {}).get("text/plain", "")):
            assert not MACHINE_PATH.search(text), text


@each_notebook
def test_the_notebook_is_stored_with_the_outputs_of_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1)), "run python -m tools.notebooks"
    assert_shows_a_picture_and_no_error(notebook)
    assert set(notebook.metadata) == {"kernelspec", "language_info"} and not any(cell.metadata for cell in code)
    assert path.stat().st_size < 200_000
    assert set(re.findall(r"moo_owf\.(\w+)", "\n".join(cell.source for cell in code))) <= set(moo_owf.__all__)


@pytest.mark.slow
@each_notebook
def test_the_notebook_runs(path):
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        cell.source = cell.source.replace(EXPERIMENT, f"{EXPERIMENT}, {SHORTENED}")
    assert_shows_a_picture_and_no_error(executed(notebook))

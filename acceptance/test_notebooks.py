"""The notebooks, run on fresh output."""

import nbformat
import pytest
from nbclient import NotebookClient


@pytest.mark.parametrize(
    ("notebook", "run"),
    [
        ("explore-a-posterior", "quickstart"),
        ("compare-a-sweep", "sweep"),
        ("locate-a-line-failure", "grid"),
        ("from-a-raw-recording", "grid"),
        ("query-posteriors-in-spark-sql", "sweep"),
        ("a-network-for-each-key", "sweep"),
    ],
)
def test_a_notebook_runs_and_draws(root, runs, monkeypatch, notebook, run):
    monkeypatch.setenv("EDGEWISE_RUN", str(runs(run)))
    book = NotebookClient(nbformat.read(root / f"notebooks/{notebook}.ipynb", 4)).execute()
    outputs = [output for cell in book.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2

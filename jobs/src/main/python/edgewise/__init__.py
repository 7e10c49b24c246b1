"""Infer a weighted network from time series, with how sure each edge is.

>>> run = edgewise.infer(frame, model="auto")
>>> run.verdict, run.edges, run.matrix()
"""

from edgewise._commands import infer, outages, run
from edgewise._errors import EdgewiseError, InputError
from edgewise._run import Run, open

__all__ = ["EdgewiseError", "InputError", "Run", "infer", "open", "outages", "run"]

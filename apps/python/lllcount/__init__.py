"""Counts the solutions of huge, sparsely dependent constraint systems, with bounds and a stated guarantee.

>>> import lllcount
>>> lllcount.count([[1, 2], [2, 3]]).count
5

read() loads a file, and Instance and Circuit build an instance in code. count(), marginal(), sample() and inspect() ask
about one. They run without the GIL, and Ctrl-C stops them.
"""

from . import _core
from ._calls import Progress
from ._circuit import Circuit, Signal
from ._errors import Error, InputError, InputWarning, Interrupted, InvalidArgument
from ._files import read, read_text
from ._instance import Instance
from ._queries import count, inspect, marginal, sample
from ._records import Range
from ._results import Inspection, Marginal, Result, Samples

__all__ = ["Circuit", "Error", "InputError", "InputWarning", "Inspection", "Instance", "Interrupted", "InvalidArgument",
           "Marginal", "Progress", "Range", "Result", "Samples", "Signal", "count", "inspect", "marginal", "read",
           "read_text", "sample"]
__version__ = _core.version

# So that tracebacks and help() give the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__

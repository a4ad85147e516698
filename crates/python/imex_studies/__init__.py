"""Does this IMEX time integrator keep its order for every relaxation time ε?

`converge` tests your own solver, `fit` a table of errors, `verify` a scheme, and `run` a whole study.
`design` searches for a new scheme.
"""

from . import _launcher, _native
from ._converge import converge
from ._design import design
from ._faults import Fault, InputError, MachineError, NotFound
from ._fit import fit
from ._orders import CautionWarning, Orders
from ._run import run
from ._schemes import Card, Scheme, scheme, verify
from ._table import Table

__all__ = [
    "Card",
    "CautionWarning",
    "Fault",
    "InputError",
    "MachineError",
    "NotFound",
    "Orders",
    "Scheme",
    "Table",
    "converge",
    "design",
    "fit",
    "run",
    "scheme",
    "verify",
]
__version__: str = _native.VERSION

_native.loaded_from(_native.__file__, _launcher.words())

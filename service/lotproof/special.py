"""SciPy's special functions, typed for doubles: their stubs also allow single precision."""

from collections.abc import Callable
from typing import cast

from scipy import special
from scipy.special import cython_special

from lotproof.arrays import Real

_Function = Callable[..., Real]

betainc = cast(_Function, special.betainc)
betaincc = cast(_Function, special.betaincc)
betaincinv = cast(_Function, special.betaincinv)
betainccinv = cast(_Function, special.betainccinv)
gammainc = cast(_Function, special.gammainc)
gammaincc = cast(_Function, special.gammaincc)
gammaincinv = cast(_Function, special.gammaincinv)
gammainccinv = cast(_Function, special.gammainccinv)
nctdtr = cast(_Function, special.nctdtr)
ndtr = cast(_Function, special.ndtr)
ndtri = cast(_Function, special.ndtri)
ndtri_exp = cast(_Function, special.ndtri_exp)
log_ndtr = cast(_Function, special.log_ndtr)

# For single floats, at half a ufunc's cost.
one_betainc = cast(Callable[[float, float, float], float], cython_special.betainc)
one_betaincc = cast(Callable[[float, float, float], float], cython_special.betaincc)

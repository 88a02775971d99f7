"""The smoothing methods by name."""

import math

from imesys.errors import InputError
from imesys.lm.smoothing.discounting import (
    AbsoluteDiscounting,
    InterpolatedKneserNey,
    Katz,
    LinearDiscounting,
    ModifiedKneserNey,
)
from imesys.lm.smoothing.estimate import Smoothing
from imesys.lm.smoothing.frequency import (
    AddK,
    GoodTuring,
    Laplace,
    MaximumLikelihood,
    StupidBackoff,
)
from imesys.lm.smoothing.jelinek_mercer import DeletedInterpolation, InterpolationByCount

METHODS: dict[str, type[Smoothing]] = {
    method.name: method
    for method in (
        MaximumLikelihood,
        Laplace,
        AddK,
        GoodTuring,
        Katz,
        LinearDiscounting,
        AbsoluteDiscounting,
        DeletedInterpolation,
        InterpolationByCount,
        InterpolatedKneserNey,
        ModifiedKneserNey,
        StupidBackoff,
    )
}
DEFAULT_METHOD = ModifiedKneserNey.name
ALIASES = {"modified-kneser-ney": ModifiedKneserNey.name, "add-one": Laplace.name}


def method_named(name: str, *, k: float | None = None, discount: float | None = None) -> Smoothing:
    method = METHODS.get(ALIASES.get(name, name))
    if method is None:
        raise InputError(f"unknown smoothing {name!r}; choose from {', '.join(METHODS)}")
    if k is not None:
        if not 1e-9 <= k < math.inf:
            raise InputError(f"k must be at least 1e-9, not {k}")
        if method is not AddK or discount is not None:
            raise InputError("k is for add-k smoothing alone")
        return AddK(k)
    if discount is not None:
        if not 0 < discount < 1:
            raise InputError(f"the discount must lie between 0 and 1, not {discount}")
        if not issubclass(method, AbsoluteDiscounting | LinearDiscounting):
            raise InputError("a discount is for absolute, linear and interpolated-kneser-ney alone")
        return method(discount)
    return method()

"""The growth curves. To add one, add its entry to CURVES."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import exp, log

from centrum.geometry import Floats


@dataclass(frozen=True)
class Sketch:
    """A rough curve in Schnute's general form: length^power = limit + drop × exp(-rate × age).

    For a power of 0, log length stands for length^power. `span` is the youngest and oldest age.
    """

    power: float
    rate: Floats
    limit: Floats
    drop: Floats
    span: tuple[float, float]

    def length(self, age: float) -> Floats:
        """Return the length at an age, which may be infinite."""
        value = self.limit + self.drop * exp(-self.rate * age)
        return value ** (1 / self.power) if self.power else exp(value)

    def turning_age(self) -> Floats:
        """Return t0 for a power of 1, and otherwise the age of fastest growth."""
        return log(-self.drop / (self.limit * self.power) if self.power else -self.drop) / self.rate


@dataclass(frozen=True)
class Curve:
    """`length(t, span, *parameters)` gives mean length. `start` turns a sketch into parameters.

    Curves of one `family` are the same curve under other parameters. `powers` are those of the
    sketches to start from. A curve that `extends` another starts from that one's fit instead, once
    with each row of further parameters that `further(span)` gives.
    """

    label: str
    family: str
    equation: str
    parameters: tuple[str, ...]
    length: Callable[..., Any]
    powers: tuple[float, ...]
    start: Callable[[Sketch], tuple[Any, ...]]
    extends: str = ""
    further: Callable[[tuple[float, float]], Floats] = lambda span: np.empty((1, 0))


def _from_turn(s: Sketch) -> tuple[Any, ...]:
    return s.length(np.inf), s.rate, s.turning_age()


def _from_birth(s: Sketch) -> tuple[Any, ...]:
    return s.length(np.inf), s.rate, s.length(0)


def _ends(s: Sketch) -> tuple[Any, ...]:
    return s.length(s.span[0]), s.length(s.span[1])


def _share(t: Floats, span: tuple[float, float], a: Any = None) -> Any:
    if a is None:
        return (t - span[0]) / (span[1] - span[0])
    return (1 - exp(-a * (t - span[0]))) / (1 - exp(-a * (span[1] - span[0])))


def _raised(base: Any, power: Any) -> Any:
    """Past this power, rounding alone would shape the curve, and a search would fit the rounding."""
    return base ** np.where(np.abs(power) < 1e5, power, np.nan)


def _between(l1: Any, l3: Any, b: Any, share: Any) -> Any:
    return l1 * _raised(1 + ((l3 / l1) ** b - 1) * share, 1 / b)


def _phases(span: tuple[float, float]) -> Floats:
    """The surface has an optimum near many ages of change, so each half year is tried."""
    ages = np.linspace(*span, min(int(2 * (span[1] - span[0])) + 2, 60))
    return np.array([(h, age) for age in ages for h in (-0.1, 0.1)])


_ANY_POWER = (-3, -1, -0.3, -0.05, 0.05, 0.3, 1, 1.6, 3)
_F = "f = (1 − exp(−a (t − t1))) / (1 − exp(−a (t3 − t1)))"
_LINEAR_F = "f = (t − t1) / (t3 − t1)"

CURVES = {
    "von_bertalanffy": Curve(
        "Von Bertalanffy", "von_bertalanffy", "L∞ (1 − exp(−K (t − t0)))", ("linf", "k", "t0"),
        lambda t, _, linf, k, t0: linf * (1 - exp(-k * (t - t0))), (1,), _from_turn,
    ),
    "von_bertalanffy_l0": Curve(
        "Von Bertalanffy, L0", "von_bertalanffy", "L∞ − (L∞ − L0) exp(−K t)", ("linf", "k", "l0"),
        lambda t, _, linf, k, l0: linf - (linf - l0) * exp(-k * t), (1,), _from_birth,
    ),
    "gompertz": Curve(
        "Gompertz", "gompertz", "L∞ exp(−exp(−g (t − ti)))", ("linf", "g", "ti"),
        lambda t, _, linf, g, ti: linf * exp(-exp(-g * (t - ti))), (0,), _from_turn,
    ),
    "gompertz_l0": Curve(
        "Gompertz, L0", "gompertz", "L0 exp(ln(L∞ / L0) (1 − exp(−g t)))", ("linf", "g", "l0"),
        lambda t, _, linf, g, l0: l0 * exp(log(linf / l0) * (1 - exp(-g * t))), (0,), _from_birth,
    ),
    "logistic": Curve(
        "Logistic", "logistic", "L∞ / (1 + exp(−g (t − ti)))", ("linf", "g", "ti"),
        lambda t, _, linf, g, ti: linf / (1 + exp(-g * (t - ti))), (-1,), _from_turn,
    ),
    "logistic_l0": Curve(
        "Logistic, L0", "logistic", "L0 L∞ / (L0 + (L∞ − L0) exp(−g t))", ("linf", "g", "l0"),
        lambda t, _, linf, g, l0: l0 * linf / (l0 + (linf - l0) * exp(-g * t)), (-1,), _from_birth,
    ),
    "richards": Curve(
        "Richards", "richards", "L∞ (1 − exp(−k (t − ti)) / b)^b", ("linf", "k", "ti", "b"),
        lambda t, _, linf, k, ti, b: linf * _raised(1 - exp(-k * (t - ti)) / b, b),
        _ANY_POWER, lambda s: (*_from_turn(s), 1 / s.power),
    ),
    "richards_l0": Curve(
        "Richards, L0", "richards", "L∞ (1 + ((L0 / L∞)^(1/b) − 1) exp(−k t))^b", ("linf", "k", "l0", "b"),
        lambda t, _, linf, k, l0, b: _between(linf, l0, 1 / b, exp(-k * t)),
        _ANY_POWER, lambda s: (*_from_birth(s), 1 / s.power),
    ),
    "schnute_1": Curve(
        "Schnute 1", "richards", f"(L1^b + (L3^b − L1^b) f)^(1/b), {_F}", ("l1", "l3", "a", "b"),
        lambda t, span, l1, l3, a, b: _between(l1, l3, b, _share(t, span, a)),
        _ANY_POWER, lambda s: (*_ends(s), s.rate, s.power),
    ),
    "schnute_2": Curve(
        "Schnute 2", "gompertz", f"L1 (L3 / L1)^f, {_F}", ("l1", "l3", "a"),
        lambda t, span, l1, l3, a: l1 * (l3 / l1) ** _share(t, span, a), (0,), lambda s: (*_ends(s), s.rate),
    ),
    "schnute_3": Curve(
        "Schnute 3", "schnute_3", f"(L1^b + (L3^b − L1^b) f)^(1/b), {_LINEAR_F}", ("l1", "l3", "b"),
        lambda t, span, l1, l3, b: _between(l1, l3, b, _share(t, span)), (1, 3), lambda s:
        (*_ends(s), s.power),
    ),
    "schnute_4": Curve(
        "Schnute 4", "schnute_4", f"L1 (L3 / L1)^f, {_LINEAR_F}", ("l1", "l3"),
        lambda t, span, l1, l3: l1 * (l3 / l1) ** _share(t, span), (0,), _ends,
    ),
    "two_phase": Curve(
        "Two-phase", "two_phase", "L∞ (1 − exp(−K A (t − t0))), A = 1 − h / (1 + (t − th)²)",
        ("linf", "k", "t0", "h", "th"),
        lambda t, _, linf, k, t0, h, th: linf * (1 - exp(-k * (1 - h / (1 + (t - th) ** 2)) * (t - t0))),
        (1,), _from_turn, "von_bertalanffy", _phases,
    ),
}  # fmt: skip


def starts(curve: Curve, age: Floats, length: Floats, weight: Floats) -> Floats:
    """Return rows of starting parameters, from sketches at rates from nearly straight to steep."""
    span = (float(age.min()), float(age.max()))
    rate = np.geomspace(0.1, 25, 9) / (span[1] - span[0])
    decay, rows = exp(-rate[:, None] * age), []
    with np.errstate(all="ignore"):
        for power in curve.powers:
            y = length**power if power else log(length)
            # These weights make errors in the power of length stand for errors in length.
            w = weight * length ** (2 - 2 * power)
            w = w / w.sum()
            x = decay - (decay @ w)[:, None]
            drop = (x * y) @ w / ((x * x) @ w)
            sketch = Sketch(power, rate, y @ w - drop * (decay @ w), drop, span)
            rows.append(np.column_stack(np.broadcast_arrays(*curve.start(sketch))))
    return np.concatenate(rows)

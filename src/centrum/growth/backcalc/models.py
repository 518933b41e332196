"""The back-calculation models (Francis 1990; Vigliola and Meekan 2009). To add one, add its entry."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy import exp, log

from centrum.geometry import Floats
from centrum.growth.curves.solver import best_of, evaluate, solve
from centrum.outcomes import CentrumError, some_of


@dataclass(frozen=True)
class Bands:
    """For each band: its number i and radius r, and its animal's length L, radius R and count T.

    `animals` holds L, R and T again, once for each animal in the regressions. `found` collects the
    coefficients that a model was given or has fitted.
    """

    i: Floats
    r: Floats
    L: Floats
    R: Floats
    T: Floats
    animals: dict[str, Floats]
    given: dict[str, float | None]
    found: dict[str, float] = field(default_factory=dict)

    def constant(self, name: str) -> float:
        """Return a value that the user must give."""
        value = self.given.get(name)
        if value is None:
            raise CentrumError(f"This model needs --{name.replace('_', '-')}.")
        self.found[name] = value
        return value

    def polynomial(
        self, y: str, x: str, degree: int = 1, *, with_count: bool = False, logs: bool = False
    ) -> Floats:
        """Regress one of L and R on powers of the other; return the coefficients from the constant up."""
        values, term = (log(self.animals[name]) if logs else self.animals[name] for name in (y, x))
        design = np.column_stack(
            [*(term**power for power in range(degree + 1)), *[self.animals["T"]] * with_count]
        )
        scale = np.linalg.norm(design, axis=0) + 1e-300
        beta, _, rank, _ = np.linalg.lstsq(design / scale, values, rcond=1e-12)
        if rank < design.shape[1] or len(values) <= rank:
            raise CentrumError(
                f"This model's regression needs more than {design.shape[1]} animals of different sizes, "
                f"and there are {len(values)}. Use the model dahl-lea, or give the intercept."
            )
        return self._kept(beta / scale)

    def curve(self, y: str, x: str, formula: Callable[..., Any], guesses: Any) -> Floats:
        """Regress one of L and R on the other by a nonlinear formula of (x, *coefficients)."""
        ones = np.ones(len(self.animals[y]))
        best = best_of(
            solve(
                lambda theta: formula(self.animals[x], *theta),
                np.atleast_2d(guesses),
                self.animals[y],
                ones,
            )
        )
        if (
            best is None
            or not np.isfinite(
                evaluate(lambda theta: formula(self.animals[x], *theta), best[None])
            ).all()
        ):
            raise CentrumError(
                "This model's regression has no optimum on these animals. Choose another model."
            )
        return self._kept(best)

    def _kept(self, coefficients: Floats) -> Floats:
        self.found.clear()
        self.found.update(zip("abcd", coefficients.tolist(), strict=False))
        return coefficients


def _at(coefficients: Floats, x: Floats) -> Floats:
    return np.polyval(coefficients[::-1], x)


def _fraser_lee(b: Bands) -> Floats:
    a = b.polynomial("L", "R")[0] if b.given.get("intercept") is None else b.constant("intercept")
    return a + (b.L - a) * b.r / b.R


def _size_at_birth(b: Bands) -> Floats:
    return b.L + (b.r - b.R) * (b.L - b.constant("birth_length")) / (
        b.R - b.constant("birth_radius")
    )


def _body(b: Bands, degree: int) -> Floats:
    line = b.polynomial("L", "R", degree)
    return b.L * _at(line, b.r) / _at(line, b.R)


def _scale(b: Bands, degree: int) -> Floats:
    """Solve Q(length) = Q(L) r / R for the one length on the rising part of Q, up to L."""
    line = b.polynomial("R", "L", degree)
    wanted = _at(line, b.L) * b.r / b.R
    if degree == 1:
        return (wanted - line[0]) / line[1]
    if degree == 2:
        return (np.sqrt(line[1] ** 2 - 4 * line[2] * (line[0] - wanted)) - line[1]) / (2 * line[2])
    companion = np.tile(np.polynomial.polynomial.polycompanion(line), (len(wanted), 1, 1))
    companion[:, 0, -1] = (wanted - line[0]) / line[-1]
    roots = np.linalg.eigvals(companion)
    sound = (np.abs(roots.imag) < 1e-9) & (roots.real > 0) & (roots.real <= b.L[:, None])
    return np.where(
        b.r == b.R, b.L, np.where(sound.sum(axis=1) == 1, (roots.real * sound).sum(axis=1), np.nan)
    )


def _age_body(b: Bands) -> Floats:
    a, slope, c = b.polynomial("L", "R", with_count=True)
    return b.L * (a + slope * b.r + c * b.i) / (a + slope * b.R + c * b.T)


def _age_scale(b: Bands) -> Floats:
    a, slope, c = b.polynomial("R", "L", with_count=True)
    return ((a + slope * b.L + c * b.T) * b.r / b.R - a - c * b.i) / slope


def _power(b: Bands, y: str, x: str) -> float:
    a, c = b.polynomial(y, x, logs=True)
    return float(b.curve(y, x, lambda x, a, c: a * x**c, [exp(a), c])[1])


def _fry(b: Bands, a: float) -> Floats:
    birth, radius = b.constant("birth_length"), b.constant("birth_radius")
    return a + (birth - a) * ((b.L - a) / (birth - a)) ** (log(b.r / radius) / log(b.R / radius))


def _fry_guesses(b: Bands) -> Floats:
    b.polynomial("L", "R", 2)
    return np.array(
        [
            [*np.polyfit(b.animals["R"] ** c, b.animals["L"], 1)[::-1], c]
            for c in (0.3, 0.6, 1, 1.5, 2.5)
        ]
    )


def _fry_body(b: Bands) -> Floats:
    a, slope, c = b.curve("L", "R", lambda x, a, slope, c: a + slope * x**c, _fry_guesses(b))
    return b.L * (a + slope * b.r**c) / (a + slope * b.R**c)


def _fry_scale(b: Bands) -> Floats:
    guesses = _fry_guesses(b)
    guesses[:, 0] = np.minimum(guesses[:, 0], 0.9 * b.animals["L"].min())
    a, _, c = b.curve("R", "L", lambda x, a, slope, c: ((x - a) / slope) ** (1 / c), guesses)
    return a + (b.L - a) * (b.r / b.R) ** c


def _exponential(b: Bands, y: str, x: str, formula: Callable[..., Any]) -> Floats:
    b.polynomial("L", "R")
    return b.curve(y, x, formula, np.polyfit(b.animals["R"], log(b.animals["L"]), 1)[::-1])


def _exponential_scale(b: Bands) -> Floats:
    a, _ = _exponential(b, "R", "L", lambda x, a, slope: (log(x) - a) / slope)
    return exp(a + (log(b.L) - a) * b.r / b.R)


@dataclass(frozen=True)
class Model:
    """`code` is RFishBC's name for it. `constants` are those that the user may or must give."""

    code: str
    formula: str
    lengths: Callable[[Bands], Floats]
    constants: tuple[str, ...] = ()
    regresses: bool = True


_BIRTH = ("birth_length", "birth_radius")
MODELS = {
    "direct": Model("", "a + b r, from L = a + b R", lambda b: _at(b.polynomial("L", "R"), b.r)),
    "direct-power": Model(
        "",
        "exp(a) r^b, from ln L = a + b ln R",
        lambda b: exp(_at(b.polynomial("L", "R", logs=True), log(b.r))),
    ),
    "direct-quadratic": Model(
        "", "a + b r + c r², from L = a + b R + c R²", lambda b: _at(b.polynomial("L", "R", 2), b.r)
    ),
    "dahl-lea": Model("DALE", "L r / R", lambda b: b.L * b.r / b.R, regresses=False),
    "dahl-lea-linear": Model(
        "BPH", "L (a + b r) / (a + b R), from L = a + b R", lambda b: _body(b, 1)
    ),
    "dahl-lea-quadratic": Model(
        "QBPH", "L P(r) / P(R), from the quadratic L = P(R)", lambda b: _body(b, 2)
    ),
    "dahl-lea-cubic": Model(
        "PBPH", "L P(r) / P(R), from the cubic L = P(R)", lambda b: _body(b, 3)
    ),
    "fraser-lee": Model(
        "FRALE", "a + (L − a) r / R, where a is the length at radius 0", _fraser_lee, ("intercept",)
    ),
    "size-at-birth": Model(
        "BI",
        "L + (r − R) (L − Lb) / (R − Rb), through the length and radius at birth",
        _size_at_birth,
        _BIRTH,
        False,
    ),
    "scale-linear": Model(
        "SPH", "((a + b L) r / R − a) / b, from R = a + b L", lambda b: _scale(b, 1)
    ),
    "scale-quadratic": Model(
        "QSPH", "the root of Q(x) = Q(L) r / R, from the quadratic R = Q(L)", lambda b: _scale(b, 2)
    ),
    "scale-cubic": Model(
        "PSPH", "the root of Q(x) = Q(L) r / R, from the cubic R = Q(L)", lambda b: _scale(b, 3)
    ),
    "age-body": Model(
        "AEBPH", "L (a + b r + c i) / (a + b R + c T), from L = a + b R + c T", _age_body
    ),
    "age-scale": Model(
        "AESPH", "((a + b L + c T) r / R − a − c i) / b, from R = a + b L + c T", _age_scale
    ),
    "monastyrsky": Model(
        "MONA",
        "L (r / R)^b, from ln L = a + b ln R",
        lambda b: b.L * (b.r / b.R) ** b.polynomial("L", "R", logs=True)[1],
    ),
    "monastyrsky-body": Model(
        "MONA-BPH",
        "L (r / R)^b, from L = a R^b",
        lambda b: b.L * (b.r / b.R) ** _power(b, "L", "R"),
    ),
    "monastyrsky-scale": Model(
        "MONA-SPH",
        "L (r / R)^(1/b), from R = a L^b",
        lambda b: b.L * (b.r / b.R) ** (1 / _power(b, "R", "L")),
    ),
    "watanabe-kuroki": Model(
        "WAKU",
        "Lb (L / Lb)^q, with q = ln(r / Rb) / ln(R / Rb)",
        lambda b: _fry(b, 0),
        _BIRTH,
        False,
    ),
    "fry": Model(
        "MF",
        "a + (Lb − a) ((L − a) / (Lb − a))^q, with q = ln(r / Rb) / ln(R / Rb)",
        lambda b: _fry(b, b.constant("intercept")),
        (*_BIRTH, "intercept"),
        False,
    ),
    "fry-body": Model("FRY-BPH", "L (a + b r^c) / (a + b R^c), from L = a + b R^c", _fry_body),
    "fry-scale": Model(
        "FRY-SPH", "a + (L − a) (r / R)^c, from R = ((L − a) / b)^(1/c)", _fry_scale
    ),
    "exponential-body": Model(
        "EBPH",
        "L exp(b (r − R)), from L = exp(a + b R)",
        lambda b: (
            b.L
            * exp(
                _exponential(b, "L", "R", lambda x, a, slope: exp(a + slope * x))[1] * (b.r - b.R)
            )
        ),
    ),
    "exponential-scale": Model(
        "ESPH", "exp(a + (ln L − a) r / R), from R = (ln L − a) / b", _exponential_scale
    ),
}


def model_name(typed: str) -> str:
    """Return the key in MODELS of a name, or of RFishBC's code for it."""
    for name, model in MODELS.items():
        if typed and typed.lower().replace("_", "-") in (name, model.code.lower()):
            return name
    raise CentrumError(f"There is no model '{typed}'. Choose one of: {some_of(MODELS, 99)}.")

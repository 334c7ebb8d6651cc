"""The reduced-form model, with constant parameters and with Jarrow's two factors."""

from typing import Annotated, NamedTuple

import numpy as np

from riskblatt.book.vocabulary import FREQUENCIES
from riskblatt.cells.columns import Column
from riskblatt.cells.contents import (
    CHANGE,
    CORRELATION,
    POSITIVE,
    POSITIVE_YEARS,
    RATE,
    SHARE,
    SHARE_BELOW_ONE,
    SIGNED,
    YEARS,
    Keywords,
    Number,
)
from riskblatt.cells.kinds import Single
from riskblatt.cells.results import Table
from riskblatt.cells.series import Curve
from riskblatt.functions.common import RowLabel, row_labels
from riskblatt.functions.declaration import BEYOND_THE_PAPER, RowWise, Source, worksheet_function
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats, Ints, limit_work, require
from riskblatt.models.reichardt import calibration, jarrow

_FACTOR = Number(Message("a number from -20 to 20"), -20, 20)
_FITS = Keywords({1: ("1", "lambda0"), 2: ("2", "lambda1"), 3: ("3", "lambda2", "all", "alle")})

Years = Annotated[Floats, Column(YEARS, "Years from today.")]
Maturity = Annotated[Floats, Column(POSITIVE_YEARS, "Years to maturity.")]
Intensity = Annotated[Floats, Column(SHARE_BELOW_ONE, "Default intensity a year.")]
Recovery = Annotated[Floats, Column(SHARE, "Recovery as a share of the value just before default.")]
ZeroRate = Annotated[
    Floats,
    Curve(
        RATE,
        "Risk-free zero rate, continuously compounded: one value, or a curve for years 1, 2, ... or for curve_terms.",
    ),
]
CurveTerms = Annotated[
    Floats | None,
    Curve(POSITIVE_YEARS, "The years to which the zero rates belong.", default=None, default_help="1, 2, 3 ..."),
]
MeanReversion = Annotated[
    Floats,
    Column(Number(Message("a speed from 0 to 5"), 0, 5, percent=True), "Mean reversion of the short rate; 0 is valid."),
]
RateVol = Annotated[
    Floats,
    Column(
        Number(Message("a volatility from 0 to 20 %"), 0, 0.2, percent=True),
        "Absolute volatility of the short rate, such as 1 %.",
    ),
]
Z = Annotated[Floats, Column(_FACTOR, "Today's value of the macro factor Z.", default=0.0)]
Correlation = Annotated[
    Floats, Column(CORRELATION, "Correlation of the short rate with the macro factor.", default=0.0)
]
Coupon = Annotated[Floats, Column(RATE, "Coupon a year.")]
OptionalCoupon = Annotated[Floats, Column(RATE, "Coupon a year; 0 is a zero bond.", default=0.0)]
Frequency = Annotated[Ints, Column(FREQUENCIES, "Coupons a year.", default=1)]
IndexLevel = Annotated[Floats, Column(POSITIVE, "Level M of the macro index.")]
IndexVol = Annotated[
    Floats,
    Column(
        Number(Message("a volatility above 0 and below 100 %"), 0, 1, open_low=True, open_high=True, percent=True),
        "Its volatility.",
    ),
]


def _zero_curve(zero_rate: Floats, terms: Floats | None, maturity: Floats) -> jarrow.ZeroCurve:
    if zero_rate.ndim == 0:
        return jarrow.ZeroCurve(np.zeros(1), zero_rate.reshape(1))
    terms = np.arange(1.0, len(zero_rate) + 1) if terms is None else terms
    require(
        terms.shape == zero_rate.shape,
        "curve_terms",
        Message(
            "it has {size} terms for {count} zero rates. Give each rate its term.",
            size=terms.size,
            count=len(zero_rate),
        ),
    )
    require((np.diff(terms) > 0).all(), "curve_terms", Message("the terms must rise. Sort the curve."))
    curve = jarrow.ZeroCurve(terms, zero_rate)
    curve.require_reach(maturity)
    return curve


class Model(NamedTuple):
    maturity: Maturity
    zero_rate: ZeroRate
    mean_reversion: MeanReversion
    rate_vol: RateVol
    lambda0: Annotated[Floats, Column(CHANGE, "Constant part of the default intensity.")]
    lambda1: Annotated[Floats, Column(_FACTOR, "Intensity per unit of the short rate.")]
    recovery: Recovery
    lambda2: Annotated[Floats, Column(CHANGE, "Intensity per unit of the macro factor Z.", default=0.0)]
    z: Z
    correlation: Correlation
    curve_terms: CurveTerms

    def curve(self) -> jarrow.ZeroCurve:
        return _zero_curve(self.zero_rate, self.curve_terms, self.maturity)

    def parameters(self) -> jarrow.Parameters:
        return jarrow.Parameters._make(getattr(self, name) for name in jarrow.Parameters._fields)

    def value(self, coupon: Floats, frequency: Ints) -> jarrow.Valuation:
        return jarrow.value_bonds(jarrow.payments_of(self.maturity, coupon, frequency), self.curve(), self.parameters())

    def hedge_ratio(self, valuation: jarrow.Valuation) -> Floats:
        return jarrow.hedge_ratio(valuation.by_rate, self.maturity, self.curve(), self.mean_reversion)


@worksheet_function(0.02, 5, source=Source("Reichardt, Anhang 1", "exp(-intensity·years)"))
def JARROW_SURVIVAL_PROB(intensity: Intensity, years: Years) -> RowWise:
    """The probability of no default within some years at a constant intensity (Anhang 1)."""
    return np.exp(-intensity * years)


@worksheet_function(0.02, 5, source=Source("Reichardt, Anhang 1", "1 - exp(-intensity·years)"))
def JARROW_DEFAULT_PROB(intensity: Intensity, years: Years) -> RowWise:
    """The probability of default within some years at a constant intensity (Anhang 1)."""
    return -np.expm1(-intensity * years)


@worksheet_function(0.015, 0.4, source=Source("Reichardt V.3", "spread / (1 - recovery)"))
def JARROW_INTENSITY(
    spread: Annotated[Floats, Column(RATE, "Credit spread, continuously compounded.")], recovery: Recovery
) -> RowWise:
    """The default intensity that a credit spread implies: spread / (1 - recovery). A market price, not a forecast."""
    require(
        recovery < 1,
        "recovery",
        Message("at 100 % a default costs nothing, so a spread says nothing about it. Lower it."),
    )
    require(
        spread >= 0,
        "spread",
        Message("a negative spread implies no default intensity. Measure it against a lower risk-free rate."),
    )
    return spread / (1 - recovery)


@worksheet_function(
    5, 0.03, 0.025, 0.4, source=Source("Reichardt V.3", "exp(-(zero_rate + intensity·(1 - recovery))·maturity)")
)
def JARROW_CONSTANT_PRICE(
    maturity: Years, zero_rate: ZeroRate, intensity: Intensity, recovery: Recovery, curve_terms: CurveTerms
) -> RowWise:
    """The price of a risky zero bond per 1 of nominal with constant intensity and recovery (section V.3)."""
    return np.exp(-(_zero_curve(zero_rate, curve_terms, maturity).at(maturity) + intensity * (1 - recovery)) * maturity)


_ZERO = (5, 0.03, 0.1, 0.015, 0.01, 0.4, 0.4)
_MACRO = (-0.02, 0.2, -0.3)


@worksheet_function(
    *_ZERO,
    *_MACRO,
    source=Source("Reichardt, Anhang 3", "E(exp(-integral(r + (lambda0 + lambda1·r + lambda2·Z)·(1 - recovery))))"),
)
def JARROW_PRICE(model: Model) -> RowWise:
    """Jarrow's price of a risky zero bond per 1 of nominal, with intensity lambda0 + lambda1*r + lambda2*Z.

    A range of zero rates is always a curve, linear between its terms, and never one rate per bond. The intensity is
    Gaussian and can turn negative, which at long maturities can lift the price above the risk-free one.
    """
    return jarrow.zero_price(model.maturity, model.curve(), model.parameters())


@worksheet_function(*_ZERO, 0.045, *_MACRO, source=Source("Reichardt, Anhang 3", "sum(CF_t·JARROW_PRICE(t))"))
def JARROW_BOND_PRICE(model: Model, coupon: Coupon, frequency: Frequency) -> RowWise:
    """The price of a risky coupon bond per 1 of nominal as the sum of its zeros, accrued interest included."""
    return model.value(coupon, frequency).price


@worksheet_function(
    *_ZERO,
    *_MACRO,
    source=Source("Reichardt, Anhang 4", "(1 + lambda1·(1 - recovery))·JARROW_PRICE / exp(-zero_rate·maturity)"),
)
def JARROW_HEDGE_RATIO(model: Model, coupon: OptionalCoupon, frequency: Frequency) -> RowWise:
    """The nominal of risk-free zeros of the same maturity to sell per 1 of nominal as a rate hedge (Anhang 4)."""
    return model.hedge_ratio(model.value(coupon, frequency))


@worksheet_function(
    *_ZERO,
    *_MACRO,
    source=Source(
        "Reichardt, Anhang 4",
        "-(1 + lambda1·(1 - recovery))·JARROW_PRICE·(1 - exp(-mean_reversion·maturity))/mean_reversion",
    ),
)
def JARROW_RATE_SENSITIVITY(model: Model, coupon: OptionalCoupon, frequency: Frequency) -> RowWise:
    """The derivative of the price by the short rate, per 1 of nominal. Only the short rate moves, and long rates
    follow less, so this is no basis-point value: a parallel shift moves the price more."""
    return model.value(coupon, frequency).by_rate


@worksheet_function(
    *_ZERO,
    100,
    0.2,
    *_MACRO,
    source=Source("Reichardt, Anhang 4", "-lambda2·(1 - recovery)·maturity·JARROW_PRICE / (index_vol·index_level)"),
)
def JARROW_MACRO_DELTA(
    model: Model, index_level: IndexLevel, index_vol: IndexVol, coupon: OptionalCoupon, frequency: Frequency
) -> RowWise:
    """The derivative of the price by the macro index, per 1 of nominal, with the factor T that Anhang 4 omits."""
    return model.value(coupon, frequency).by_macro / (index_level * index_vol)


@worksheet_function(
    [100, -50],
    [5, 2],
    *_ZERO[1:],
    100,
    0.2,
    *_MACRO,
    source=Source(
        "Reichardt V.3", "nominal·(JARROW_BOND_PRICE, JARROW_RATE_SENSITIVITY, JARROW_HEDGE_RATIO, JARROW_MACRO_DELTA)"
    ),
)
def JARROW_BOOK_TABLE(
    nominal: Annotated[Floats, Column(SIGNED, "Nominal of each deal; negative for a liability.")],
    model: Model,
    index_level: IndexLevel,
    index_vol: IndexVol,
    coupon: OptionalCoupon,
    frequency: Frequency,
    label: RowLabel,
) -> Table:
    """Value, sensitivity to the short rate alone, hedge and macro delta of each deal, and the book's totals.

    The hedges are zeros of different maturities and have no total. The total of the deltas assumes one macro index.
    """
    valuation, hedge = model.value(coupon, frequency), "Hedge-Nominal / zeros to sell"
    return Table.of_columns(
        {
            "Geschäft / deal": row_labels(label, len(nominal)),
            "Nominal": nominal,
            "Barwert / value": nominal * valuation.price,
            "Zinssensitivität / by short rate": nominal * valuation.by_rate,
            hedge: nominal * model.hedge_ratio(valuation),
            "Makro-Delta / by index": nominal * valuation.by_macro / (index_level * index_vol),
        }
    ).with_total(without=[hedge])


@worksheet_function(
    [0.97775, 0.92166, 0.81440],
    [1, 3, 6],
    0,
    [0.015, 0.017, 0.019, 0.021, 0.023, 0.025],
    0.1,
    0.01,
    0.4,
    source=Source(BEYOND_THE_PAPER, "min sum((JARROW_BOND_PRICE - price)²)"),
)
def JARROW_CALIBRATION_TABLE(
    price: Annotated[
        Floats,
        Column(
            Number(Message("a price above 0 and up to 3"), 0, 3, open_low=True, percent=True),
            "Price per 1 of nominal, accrued interest included.",
        ),
    ],
    maturity: Maturity,
    coupon: Coupon,
    zero_rate: ZeroRate,
    mean_reversion: MeanReversion,
    rate_vol: RateVol,
    recovery: Recovery,
    parameters: Annotated[
        int, Single(_FITS, "How many to fit: 1 (lambda0), 2 (and lambda1) or 3 (and lambda2).", default=2)
    ],
    z: Z,
    correlation: Correlation,
    curve_terms: CurveTerms,
    frequency: Frequency,
    price_noise: Annotated[
        float,
        Single(
            Number(Message("above 0 and up to 10 %"), 0, 0.1, open_low=True, percent=True),
            "How exact the prices are.",
            default=0.00005,
        ),
    ],
) -> Table:
    """The intensity parameters that fit one issuer's bond prices, with standard errors. An error value says so when
    the prices cannot identify them, or the model does not fit them.

    On a flat curve, for instance, lambda0 and lambda1 have nearly the same effect. A parameter counts as identified
    if its standard error is below 0.5 % (lambda0), 0.2 (lambda1) or 1 % (lambda2) and no second solution fits as well.
    The model fits if it misses the prices by at most three times price_noise.
    """
    payments, zero = jarrow.payments_of(maturity, coupon, frequency), np.zeros(len(price))
    limit_work(len(payments.bond), 50_000, "price", Message("the number of payments"))
    fixed = jarrow.Parameters(mean_reversion, rate_vol, zero, zero, recovery, zero, z, correlation)
    fit = calibration.calibrate(
        price, payments, _zero_curve(zero_rate, curve_terms, maturity), fixed, parameters, price_noise
    )
    rows: list[list[object]] = [
        list(row) for row in zip(calibration.NAMES, fit.values, fit.standard_errors, strict=False)
    ]
    header = ("Parameter", "Wert / value", "Standardfehler / standard error")
    return Table(header, [*rows, ["Preisfehler / RMS price error", fit.price_error, None]])

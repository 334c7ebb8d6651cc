import numpy as np
import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell, column

MODEL = {
    "maturity": 5,
    "zero_rate": 0.03,
    "mean_reversion": 0.1,
    "rate_vol": 0.015,
    "lambda0": 0.01,
    "lambda1": 0.4,
    "recovery": 0.4,
    "lambda2": -0.02,
    "z": 0.2,
    "correlation": -0.3,
}
CURVE = 0.01 + 0.03 * (1 - np.exp(-np.arange(1, 16) / 4))


def test_check_value():
    assert (f.JARROW_PRICE(**MODEL), f.JARROW_HEDGE_RATIO(**MODEL)) == approx((0.820620, 1.182246), abs=5e-7)


@pytest.mark.parametrize("a", [0, 0.05, 0.6])
def test_closed_form_against_simulating_both_processes(a):
    vol, lambda1, lambda2, correlation, years, steps, paths = 0.03, 1.5, 0.08, -0.7, 5, 200, 20_000
    rng, dt = np.random.default_rng(1), years / steps
    x, z, integral = np.zeros(2 * paths), np.full(2 * paths, 0.2), np.zeros(2 * paths)

    def killing_rate(t):
        rate = 0.03 + (vol * ((1 - np.exp(-a * t)) / a if a else t)) ** 2 / 2 + x
        return rate + 0.6 * (0.01 + lambda1 * rate + lambda2 * z)

    for step in range(steps):
        before = killing_rate(step * dt)
        draws = rng.standard_normal((2, paths))
        dw, other = np.hstack([draws, -draws]) * np.sqrt(dt)
        x = x * np.exp(-a * dt) + vol * np.exp(-a * dt / 2) * dw
        z = z + correlation * dw + np.sqrt(1 - correlation**2) * other
        integral += (before + killing_rate((step + 1) * dt)) / 2 * dt
    pairs = np.exp(-integral).reshape(2, paths).mean(axis=0)
    price = f.JARROW_PRICE(years, 0.03, a, vol, 0.01, lambda1, 0.4, lambda2, 0.2, correlation)
    assert price == approx(pairs.mean(), abs=4 * pairs.std() / np.sqrt(paths))
    assert abs(
        price - f.JARROW_PRICE(years, 0.03, a, vol, 0.01, lambda1, 0.4, lambda2, 0.2, 0)
    ) > 20 * pairs.std() / np.sqrt(paths)


def test_price_is_continuous_where_the_series_takes_over_and_at_no_mean_reversion():
    prices = f.JARROW_PRICE(**MODEL | {"mean_reversion": [0, 1e-13, 0.1 - 1e-13, 0.1 + 1e-13]})
    assert (prices[0], prices[2]) == approx((prices[1], prices[3]), rel=1e-13)


def test_constant_parameters():
    intensity = f.JARROW_INTENSITY(0.015, 0.4)
    assert (
        f.JARROW_CONSTANT_PRICE(5, -0.005, intensity, 0.4)
        == approx(np.exp(-0.05))
        == f.JARROW_PRICE(5, -0.005, 0.1, 0.02, intensity, 0, 0.4)
    )
    assert f.JARROW_SURVIVAL_PROB(0.02, 5) == approx(np.exp(-0.1)) == 1 - f.JARROW_DEFAULT_PROB(0.02, 5)
    assert f.JARROW_DEFAULT_PROB(1e-12, 1) == approx(1e-12, rel=1e-9, abs=0)


def test_a_curve_is_interpolated_and_a_bond_is_the_sum_of_its_zeros():
    on_curve = MODEL | {"zero_rate": [0.01, 0.03], "curve_terms": [1, 9]}
    assert f.JARROW_PRICE(**on_curve) == approx(f.JARROW_PRICE(**MODEL | {"zero_rate": 0.02}))
    zeros = f.JARROW_PRICE(**on_curve | {"maturity": [0.2, 0.7, 1.2]})
    assert f.JARROW_BOND_PRICE(**on_curve | {"maturity": 1.2}, coupon=0.06, frequency=2) == approx(
        zeros @ [0.03, 0.03, 1.03]
    )


@pytest.mark.parametrize("coupon", [0, 0.05])
@pytest.mark.parametrize("a", [0, 0.3])
def test_sensitivities_against_finite_differences(a, coupon):
    model, years, step = MODEL | {"mean_reversion": a, "zero_rate": CURVE, "coupon": coupon}, np.arange(1, 16), 1e-6
    # A move of the short rate fades along the curve with the mean reversion.
    fading = (1 - np.exp(-a * years)) / (a * years) if a else 1

    def slope(price, moved):
        return (price(**model | moved(step)) - price(**model | moved(-step))) / (2 * step)

    by_rate = slope(f.JARROW_BOND_PRICE, lambda h: {"zero_rate": CURVE + h * fading})
    risk_free = slope(lambda zero_rate, **_: np.exp(-5 * zero_rate[4]), lambda h: {"zero_rate": CURVE + h * fading})
    by_index = slope(f.JARROW_BOND_PRICE, lambda h: {"z": 0.2 + np.log(1 + h / 80) / 0.25})
    assert f.JARROW_RATE_SENSITIVITY(**model) == approx(by_rate, rel=1e-7)
    assert f.JARROW_HEDGE_RATIO(**model) == approx(by_rate / risk_free, rel=1e-7)
    assert f.JARROW_MACRO_DELTA(**model, index_level=80, index_vol=0.25) == approx(by_index, rel=1e-5)
    book = f.JARROW_BOOK_TABLE([100, -30], **model, index_level=80, index_vol=0.25)
    assert [cell(book, "Summe", name) for name in ("Zins", "Makro")] == approx([70 * by_rate, 70 * by_index], rel=1e-5)


def calibrated(zero_rate, count, **truth):
    market = MODEL | {"maturity": [1, 2, 3, 5, 7, 10, 15], "zero_rate": zero_rate, "coupon": 0.04} | truth
    prices = f.JARROW_BOND_PRICE(**market)
    known = {name: value for name, value in market.items() if not name.startswith("lambda")}
    return column(f.JARROW_CALIBRATION_TABLE(prices, **known, parameters=count), "Wert")


def test_calibration_recovers_the_parameters():
    assert calibrated(CURVE, 1, lambda1=0, lambda2=0) == approx([0.01, 0], abs=1e-8)
    assert calibrated(CURVE, 2, lambda2=0) == approx([0.01, 0.4, 0], abs=1e-7)
    assert calibrated(CURVE, 3) == approx([0.01, 0.4, -0.02, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: calibrated(0.03, 2, lambda2=0, rate_vol=0), "cannot identify lambda0, lambda1"),
        (lambda: calibrated(CURVE, 3, z=0, correlation=0), "cannot identify lambda2"),
        (lambda: calibrated(CURVE, 2, maturity=[5, 5, 5]), "cannot identify"),
        (lambda: calibrated(CURVE, 2, maturity=5), "1 prices cannot identify 2"),
        (lambda: f.JARROW_PRICE(**MODEL | {"zero_rate": [0.01, 0.02]}), "curve ends at 2 years and is shorter"),
        (lambda: f.JARROW_INTENSITY(0.01, 1), "recovery"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_spread_curve_that_the_model_cannot_explain_is_refused():
    years = np.arange(1, len(CURVE) + 1)
    arguments = (np.exp(-(np.array(CURVE) + 0.004 * np.sqrt(years)) * years), years, 0, CURVE, 0.1, 0.01, 0.4)
    with pytest.raises(InputError, match="the model does not fit"):
        f.JARROW_CALIBRATION_TABLE(*arguments)
    assert len(f.JARROW_CALIBRATION_TABLE(*arguments, 1, price_noise=0.01)) == 2

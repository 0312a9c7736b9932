import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.reports.rendering.axes import linear_axis, log_axis, percent_axis

ends = st.floats(-290, 290).map(lambda power: 10**power)
spreads = st.floats(-13, 9).map(lambda power: 1 + 10**power)


def read(label):
    """A tick's label as a reader would take it."""
    if label.endswith("%"):
        return read(label[:-1]) / 100
    digits = label.replace(",", "").rstrip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    power = label.replace(",", "")[len(digits) :].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
    return float(f"{digits.removesuffix('10').removesuffix('×') or 1}e{power}") if power else float(digits)


@pytest.mark.parametrize("make", [linear_axis, log_axis, percent_axis])
@given(ends, spreads)
def test_every_tick_lies_on_the_axis_and_reads_as_its_value(make, low, spread):
    axis = make("", low, low * spread)
    assert len({label for _, label in axis.ticks}) == len(axis.ticks) >= 3
    for value, label in axis.ticks:
        assert read(label) == pytest.approx(value, rel=1e-14, abs=0)
        assert 0 <= axis.position(value) <= 1


def test_labels_are_plain_numbers_where_those_are_short():
    assert [label for _, label in linear_axis("", 0, 2100).ticks] == ["0", "500", "1,000", "1,500", "2,000"]
    assert [label for _, label in linear_axis("", 0, 2.1e-9).ticks][1:3] == ["0.5×10⁻⁹", "1.0×10⁻⁹"]
    assert [label for _, label in linear_axis("", 0, 2.6, whole=True).ticks] == ["0", "1", "2"]


def test_a_logarithmic_axis_has_the_geometric_mean_in_its_middle():
    assert log_axis("", 1e-100, 1e200).position(1e50) == pytest.approx(0.5)

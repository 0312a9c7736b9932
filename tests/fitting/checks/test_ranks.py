from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.fitting.checks.ranks import Ranks
from lotproof.fitting.data.life_data import LifeData

whole_times = st.lists(st.integers(1, 12), max_size=25)


def johnson_positions(failures, suspensions):
    """The textbook recurrence, one unit at a time, in exact arithmetic."""
    units = sorted([(time, False) for time in failures] + [(time, True) for time in suspensions])
    size, rank, positions = len(units), Fraction(0), []
    for index, (_, suspended) in enumerate(units):
        if not suspended:
            rank += (size + 1 - rank) / (size - index + 1)
            positions.append(float(rank / (size + 1)))
    return positions


@given(whole_times, whole_times)
def test_positions_follow_johnsons_recurrence(failures, suspensions):
    times, tails = Ranks.of(LifeData.from_times(failures, suspensions)).one_by_one()
    assert times.tolist() == sorted(failures)
    assert np.exp(tails.log_cdf) == pytest.approx(johnson_positions(failures, suspensions), rel=1e-13)


def test_the_middle_of_a_tie_is_the_mean_of_its_positions():
    ranks = Ranks.of(LifeData.from_times([1, 2, 2, 2, 3]))
    assert np.exp(ranks.middle.log_cdf) == pytest.approx([1 / 6, 3 / 6, 5 / 6], rel=1e-14)


def test_both_tails_keep_their_digits_beside_a_huge_count():
    times = np.array([1.0, 2.0, 3.0])
    middle = Ranks.of(LifeData.from_bounds(times, times, np.array([1, 1e15 - 3, 1]))).middle
    assert [middle.log_cdf[0], middle.log_sf[2]] == pytest.approx(np.log([1e-15, 1e-15]), rel=1e-14)

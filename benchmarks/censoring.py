"""Simulated lives as a test records them."""

import numpy as np

from lotproof.fitting.data.life_data import LifeData


def stopped(lives, end=np.inf):
    """Right-censored at one time, or at one for each unit."""
    return LifeData.from_times(lives[lives <= end], np.minimum(lives, end)[lives > end])

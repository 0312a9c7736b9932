"""The table of fits in docs/methods/papers.md is what the service gives."""

import re

import pytest

from tests.support.datasets import DATASETS
from tests.support.server import ROOT

ROW = re.compile(r"^\|`(\w+)`\|[\w-]+: `([\w+]+)(\*?)`\|−[\d.]+\|\**−([\d.]+)\**\|$", re.MULTILINE)
FITS = ROW.findall((ROOT / "docs/methods/papers.md").read_text(encoding="utf-8"))


def test_every_data_set_is_listed():
    assert {name for name, *_ in FITS} == set(DATASETS)


@pytest.mark.parametrize(("name", "model", "unscaled", "figure"), FITS)
def test_the_listed_log_likelihood_is_the_fitted_one(post, name, model, unscaled, figure):
    family, *generators = model.split("+")
    asked = {"family": family, "generators": generators, "fixed": {"scale": 1} if unscaled else {}}
    fit = post("/v1/fits", {"data": {"failures": DATASETS[name]}, "model": asked})
    assert f"{-fit['log_likelihood']:.2f}" == figure

"""The plot routes, and the images as a reader gets them."""

import io
import re
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from tests.reports.cases import AWKWARD_TEXT, DATA, INSPECTIONS, PLANS, RISKS, failing_by, in_use, plot_requests
from tests.support.tools import chromium

SVG = "{http://www.w3.org/2000/svg}"
REQUESTS = plot_requests()
WEIBULL = {"family": "weibull", "parameters": {"shape": 2, "scale": 600}}


@pytest.fixture(scope="module")
def plot(client):
    def send(name, body):
        response = client.post(f"/v1/plots/{name}", json=body)
        assert response.status_code == 200, response.text
        assert response.headers["content-type"] == {"png": "image/png"}.get(body.get("format"), "image/svg+xml")
        return response.content

    return send


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


@pytest.mark.parametrize("name", REQUESTS)
def test_the_same_request_gives_the_same_bytes_with_the_unit_on_an_axis(plot, name):
    body = REQUESTS[name] | {"unit": "cycles"}
    svg = plot(name, body)
    assert plot(name, body) == svg
    assert any("cycles" in text for text in texts(svg)) or name in ("pp", "total-time-on-test")


@pytest.mark.slow
def test_another_process_with_other_matplotlib_settings_draws_the_same_bytes(plot, tmp_path):
    """It also shows that start-up loads no Matplotlib."""
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\naxes.facecolor: red\ntext.usetex: True\n")
    body = REQUESTS["sequential"] | {"product": "P-40"}
    script = f"""
import sys
from lotproof.api.app import create_app
from lotproof.api.routes.plots import SequentialPlotRequest, plot_boundaries
from lotproof.api.settings import active_settings
active_settings.set(create_app().state.settings)
assert "matplotlib" not in sys.modules
for image_format in ("svg", "png"):
    sys.stdout.buffer.write(plot_boundaries(SequentialPlotRequest(format=image_format, **{body})).body)
"""
    drawn = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True).stdout
    assert drawn == plot("sequential", body) + plot("sequential", body | {"format": "png"})


@pytest.mark.parametrize(("width", "size"), [(None, (1440, 960)), (240, (240, 160)), (1001, (1001, 667))])
def test_an_image_has_the_width_asked_for(plot, width, size):
    body = {"data": DATA, "width": width}
    assert Image.open(io.BytesIO(plot("pp", body | {"format": "png"}))).size == size
    assert ElementTree.fromstring(plot("pp", body)).get("width") == str(width or 720)


def test_the_drawn_curve_reads_off_its_ticks_as_the_chance_of_acceptance(plot):
    root = ElementTree.fromstring(plot("oc", {"plans": [in_use("single")]}))

    def reader(axis):
        ticks = [group for group in root.iter(f"{SVG}g") if group.get("id", "").startswith(f"{axis}tick")]
        places = [float(next(tick.iter(f"{SVG}use")).get(axis)) for tick in ticks]
        values = [float(re.sub("[,%]", "", next(tick.iter(f"{SVG}text")).text)) for tick in ticks]
        return np.polynomial.Polynomial.fit(places, values, 1)

    curve = next(path for path in root.iter(f"{SVG}path") if "#0072b2" in path.get("style", ""))
    x, y = np.array(re.findall(r"([\d.]+) ([\d.]+)", curve.get("d")), dtype=float).T
    assert x.size > 10
    assert reader("y")(y) == pytest.approx(100 * stats.binom.cdf(5, 57, failing_by(reader("x")(x))), abs=0.05)


@pytest.mark.parametrize("field", ["title", "product", "lot", "label"])
def test_users_text_stays_text(plot, field):
    text = f"{AWKWARD_TEXT}\x00\u202e\n!"
    body = (
        {"plans": [in_use("single") | {"label": text}]}
        if field == "label"
        else {"plans": [in_use("single")], field: text}
    )
    svg = plot("oc", body)
    assert f"{AWKWARD_TEXT}\ufffd\ufffd !" in " ".join(texts(svg))
    assert b"<script" not in svg
    assert plot("oc", body | {"format": "png", "width": 240}).startswith(b"\x89PNG")


@pytest.mark.slow
def test_no_label_is_clipped_or_touches_another(plot):
    long = {
        "title": "Wide title " * 18,
        "product": "W" * 200,
        "lot": "Партия " * 28,
        "unit": "thousand operating hours",
    }
    crowded = {"plans": [in_use("single") | {"label": f"{'long ' * 30}{i}"} for i in range(6)], **RISKS, **long}
    requests = [("oc", crowded), ("survival", {"data": INSPECTIONS, "distributions": [WEIBULL] * 6, **long})]
    requests += [*plot_requests(1e-12).items(), *((name, body | long) for name, body in plot_requests(1e10).items())]
    boxes = "[...document.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect().toJSON()])"
    with chromium() as browser:
        page = browser.new_page()
        for name, body in requests:
            page.set_content("<body style='margin: 0'>" + plot(name, body).decode())
            labels = page.evaluate(boxes)
            assert len(labels) > 8
            for text, box in labels:
                assert min(box["left"], box["top"], 720 - box["right"], 480 - box["bottom"]) >= 0, (name, text)
            for (text, a), (other, b) in combinations(labels, 2):
                gap = max(
                    a["left"] - b["right"], b["left"] - a["right"], a["top"] - b["bottom"], b["top"] - a["bottom"]
                )
                assert gap >= 0, (name, text, other)


@pytest.mark.parametrize("name", ["probability", "histogram", "survival", "hazard", "pp", "qq"])
@pytest.mark.parametrize("data", [INSPECTIONS, {"failures": [7]}, {"failures": [1e-100, 1, 1e100]}])
def test_unusual_data_are_drawn(plot, name, data):
    assert "Weibull: shape 2, scale 600" in texts(plot(name, {"data": data, "distributions": [WEIBULL]}))


@pytest.mark.parametrize("name", ["survival", "hazard"])
def test_a_distribution_needs_no_data(plot, name):
    assert "Weibull: shape 2, scale 600" in texts(plot(name, {"distributions": [WEIBULL]}))


def test_a_fit_without_a_regular_maximum_is_flagged_and_has_no_band(plot):
    shown = " ".join(texts(plot("probability", {"data": DATA, "models": [{"family": "lomax"}]})))
    assert "(unreliable fit)" in shown
    assert "No confidence band" in shown


@pytest.mark.parametrize(
    ("name", "body", "pointer"),
    [
        ("oc", {"plans": [in_use("single"), {"plan": PLANS["single"]}]}, "/plans/1"),
        ("oc", {"plans": [in_use("single"), in_use("mtbf")]}, "/plans/1"),
        ("oc", {"plans": [{"plan": PLANS["single"] | {"sample_size": 5}}]}, "/plans/0/plan/acceptance_number"),
        ("oc", {"plans": [{"plan": PLANS["single"]}], **RISKS}, "/producer/life_ratio"),
        ("oc", {"plans": [in_use("single")], "producer": RISKS["producer"]}, "/consumer"),
        ("sequential", in_use("single"), "/plan/kind"),
        ("total-time-on-test", {"data": INSPECTIONS}, "/data/intervals"),
        ("histogram", {"data": {"suspensions": [5]}, "distributions": [WEIBULL]}, "/data"),
        ("hazard", {"models": [{"family": "weibull"}]}, "/data"),
        ("survival", {"data": DATA, "distributions": [WEIBULL], "confidence": 0.95}, "/models"),
        ("qq", {"data": DATA, "distributions": [WEIBULL] * 6, "models": [{"family": "gamma"}]}, "/distributions"),
        ("pp", {"data": DATA, "distributions": [WEIBULL, {"family": "weibull"}]}, "/distributions/1/parameters"),
        ("pp", {"data": DATA, "width": 100_000}, "/width"),
    ],
)
def test_a_refusal_names_the_field(post, name, body, pointer):
    assert post(f"/v1/plots/{name}", body, 422)["errors"][0]["pointer"] == pointer

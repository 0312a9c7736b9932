"""From a file of lives at several temperatures to a test sheet, against a running service. The data are made up.

python examples/accelerated_test.py [http://127.0.0.1:8000] [sheet.html]
"""

import sys
from pathlib import Path

import httpx

CONSUMER = {"risk": 0.1}


def main(url: str = "http://127.0.0.1:8000", sheet: str = "sheet.html") -> None:
    with httpx.Client(base_url=url, timeout=60) as client:

        def post(path: str, content: bytes | None = None, **body: object) -> httpx.Response:
            response = client.post(path, content=content, json=body or None)
            if response.is_error:
                sys.exit(response.json()["detail"])
            return response

        read = post("/v1/data?split_by=Temp", Path(__file__).with_name("heated.csv").read_bytes()).json()
        test = {
            "levels": read["levels"],
            "model": {"family": "weibull"},
            "relations": [{"stress": "Temp", "relation": "arrhenius"}],
            "use": {"Temp": 55},
            "test": {"Temp": 125},
        }
        fit = post("/v1/fits/accelerated", **test).json()
        print("Acceleration factor: {estimate:.0f} ({lower:.0f} to {upper:.0f})".format(**fit["acceleration_factor"]))

        life = {"measure": "percentile", "percent": 10, "specified_life": 8000, "test_time": 250}
        plans = post("/v1/plans/from-data", **test, life_test=life, consumer=CONSUMER, unit="h").json()
        design = plans["guarded"]
        print(design["statement"])
        for warning in read["warnings"] + fit["warnings"] + plans["warnings"] + design["warnings"]:
            print("Warning:", warning["message"])

        lot = {"plan": design["plan"], "life_test": design["life_test"], "results": [{"failures": 0}]}
        print("Decision:", post("/v1/decisions", **lot).json()["decision"])
        Path(sheet).write_bytes(post("/v1/sheets", **lot, consumer=CONSUMER, unit="h", product="Capacitor").content)
        print("Sheet:", sheet)


if __name__ == "__main__":
    main(*sys.argv[1:])

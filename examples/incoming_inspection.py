"""An MES's loop over 30 lots with two classes of defect, from a supplier who slips and then recovers.

python examples/incoming_inspection.py [http://127.0.0.1:8000 [sheet.html]]
"""

import random
import sys
from pathlib import Path

import httpx

CONTRACT = {"level": "II", "sampling": "double", "allow_reduced": True}
AQLS = {"major": 1.5, "minor": 4.0}
# Each lot's size, and its true fractions nonconforming, which only this simulation knows.
GOOD, POOR = {"major": 0.003, "minor": 0.01}, {"major": 0.07, "minor": 0.01}
LOTS = [(1200, GOOD)] * 12 + [(3000, POOR)] * 8 + [(1000, GOOD)] * 10


def main(url: str = "http://127.0.0.1:8000", sheet_file: str | None = None) -> None:
    dice = random.Random(1)
    with httpx.Client(base_url=url, timeout=10) as client:

        def post(path: str, body: dict) -> httpx.Response:
            response = client.post(path, json=body)
            if response.is_error:
                sys.exit(response.json()["detail"])
            return response

        # An MES keeps these in its database: a state for each supplier, part and class, and a record for each lot.
        states, records = dict.fromkeys(AQLS), []
        for number, (lot_size, fractions) in enumerate(LOTS, start=1):
            classes = [{"name": name, "aql_percent": AQLS[name], "state": states[name], "results": []} for name in AQLS]
            subject = {"lot": f"L-{number}", "product": "Housing H-20", "supplier": "Example Castings"}
            # In a plant, someone signs for the supplier's corrective action before a restart.
            restart = any(state and state["severity"] == "stopped" for state in states.values())
            request = {**CONTRACT, "lot_size": lot_size, "classes": classes, "restart": restart, "subject": subject}

            # The first answer has the plans. Each later one says whether a class needs another sample.
            while (lot := post("/v1/lots", request).json())["decision"] == "continue":
                for asked, each in zip(classes, lot["classes"], strict=True):
                    if each["verdict"] is None or each["verdict"]["decision"] == "continue":
                        units = each["design"]["plan"]["stages"][len(asked["results"])]["sample_size"]
                        found = sum(dice.random() < fractions[each["name"]] for _ in range(units))
                        asked["results"].append({"failures": found})

            states = {each["name"]: each["state"] for each in lot["classes"]}
            records.append(lot["record"])
            report(number, lot)

        # At any later time, in any later release:
        checks = [post("/v1/records/verify", record).json() for record in records]
        print(sum(check["intact"] and check["reproduced"] for check in checks), "records verify.")
        if sheet_file:
            Path(sheet_file).write_bytes(post("/v1/records/sheet", records[-1]).content)


def report(number: int, lot: dict) -> None:
    found = (
        f"{each['name']} {each['verdict']['failures']} on {each['design']['plan']['severity']}"
        for each in lot["classes"]
    )
    print(f"Lot {number:2}: {lot['decision']}, with {' and '.join(found)}")
    for warning in lot["warnings"]:
        print("    Warning:", warning["message"])
    for each in lot["classes"]:
        for change in each["changes"]:
            print(f"    Now {change['severity']} for {each['name']}. {change['reason']}")


if __name__ == "__main__":
    main(*sys.argv[1:])

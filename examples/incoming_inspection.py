"""An MES's loop of plan, decide and switch, over 30 lots from a supplier who slips and then recovers.

python examples/incoming_inspection.py [http://127.0.0.1:8000]
"""

import random
import sys

import httpx

CONTRACT = {"aql_percent": 1.5, "level": "II", "sampling": "double"}
# Each lot's size, and its true fraction nonconforming, which only this simulation knows.
LOTS = [(1200, 0.003)] * 12 + [(3000, 0.07)] * 8 + [(1000, 0.003)] * 10


def main(url: str) -> None:
    dice = random.Random(1)
    with httpx.Client(base_url=url, timeout=10) as client:

        def post(path: str, **body: object) -> dict:
            response = client.post(path, json=body)
            if response.is_error:
                sys.exit(response.json()["detail"])
            for warning in response.json()["warnings"]:
                print("    Warning:", warning["message"])
            return response.json()

        def switch(**request: object) -> dict:
            answer = post("/v1/switching", allow_reduced=True, **request)
            for change in answer["changes"]:
                print(f"    Now {change['severity']}. {change['reason']}")
            return answer["state"]

        # An MES keeps this in its database: one for each supplier, part and class of defect.
        state = switch(lots=[])
        for number, (lot_size, fraction) in enumerate(LOTS, start=1):
            if state["severity"] == "stopped":
                # In a plant, someone signs for the supplier's corrective action first.
                state = switch(state=state, restart=True)

            plan = post("/v1/plans/aql", lot_size=lot_size, severity=state["severity"], **CONTRACT)["plan"]

            results, inspected = [], 0
            while (verdict := post("/v1/decisions", plan=plan, results=results))["decision"] == "continue":
                units = verdict["next_sample_size"]
                results.append({"failures": sum(dice.random() < fraction for _ in range(units))})
                inspected += units
            found = f"{verdict['failures']:2} nonconforming in {inspected:3}"
            print(f"Lot {number:2}, {state['severity']:9}: {found}, {verdict['decision']}")

            state = switch(state=state, lots=[{"decision": verdict["decision"], "in_gap": verdict["in_gap"]}])


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8000")

"""Thirty lots through plan, decide and switch, with the generated Python client: inspection.py URL KEY"""

import json
import sys

from lotproof_client import AuthenticatedClient
from lotproof_client.api.decisions import decide_lot
from lotproof_client.api.inspection import look_up_aql_plan, switch_severity
from lotproof_client.models import (
    AqlRequest,
    AqlRequestSeverity,
    DecisionRequest,
    InspectedLot,
    InspectedLotDecision,
    Result,
    SwitchingRequest,
)

FOUND = [0, 1, 0, 2, 0, 3, 1, 0, 0, 1, 0, 1, 2, 4, 1, 5, 3, 0, 1, 2, 0, 1, 0, 3, 1, 0, 2, 0, 1, 0]

client = AuthenticatedClient(sys.argv[1], token=sys.argv[2], httpx_args={"trust_env": False})
state, lots = switch_severity.sync(client=client, body=SwitchingRequest()).state, []
for failures in FOUND:
    request = AqlRequest(lot_size=1200, aql_percent=1.5, severity=AqlRequestSeverity(state.severity))
    plan = look_up_aql_plan.sync(client=client, body=request).plan
    verdict = decide_lot.sync(client=client, body=DecisionRequest(plan=plan, results=[Result(failures=failures)]))
    lots.append(f"{state.severity} {verdict.decision}")
    lot = InspectedLot(decision=InspectedLotDecision(verdict.decision), in_gap=verdict.in_gap)
    state = switch_severity.sync(
        client=client, body=SwitchingRequest(state=state, lots=[lot], allow_reduced=True)
    ).state
print(json.dumps({"lots": lots, "state": state.to_dict()}))

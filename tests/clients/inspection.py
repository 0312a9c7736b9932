"""Thirty lots, each judged and recorded in one call, with the generated Python client: inspection.py URL KEY"""

import json
import sys

from lotproof_client import AuthenticatedClient
from lotproof_client.api.inspection import inspect_lot
from lotproof_client.api.records import verify_record
from lotproof_client.models import DefectClass, LotRequest, Result, Subject

FOUND = [0, 1, 0, 2, 0, 3, 1, 0, 0, 1, 0, 1, 2, 4, 1, 5, 3, 0, 1, 2, 0, 1, 0, 3, 1, 0, 2, 0, 1, 0]

client = AuthenticatedClient(sys.argv[1], token=sys.argv[2], httpx_args={"trust_env": False})
state, lots = None, []
for number, failures in enumerate(FOUND, start=1):
    major = DefectClass(name="major", aql_percent=1.5, state=state, results=[Result(failures=failures)])
    request = LotRequest(lot_size=1200, classes=[major], allow_reduced=True, subject=Subject(lot=f"L-{number}"))
    lot = inspect_lot.sync(client=client, body=request)
    checked = verify_record.sync(client=client, body=lot.record)
    if not (checked.intact and checked.reproduced):
        sys.exit("The record does not verify.")
    lots.append(f"{lot.classes[0].design.plan.severity} {lot.decision}")
    state = lot.classes[0].state
print(json.dumps({"lots": lots, "state": state.to_dict()}))

"""CPU time of incoming inspection's endpoints, without HTTP, the least of 20 runs: python -m benchmarks.inspection"""

from functools import partial
from typing import get_type_hints

from benchmarks.plans import cpu_seconds
from lotproof.api.routes.plans import inspection as routes
from lotproof.api.routes.plans.decisions import decide_lot
from lotproof.api.routes.plans.lots import inspect_lot
from lotproof.api.routes.records import verify_record
from lotproof.api.settings import Settings, active_settings
from lotproof.plans.aql.zero_acceptance import limiting_lot, zero_acceptance_stage
from lotproof.plans.design.chain import design_chain
from lotproof.plans.design.rectifying import design_rectifying
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.kinds.aql import _limiting_quality, _risk_at_aql
from lotproof.plans.risks import Fraction, RiskPoint

LOT = {"lot_size": 5000, "aql_percent": 1.5}
CHAIN = {"kind": "chain", "sample_size": 87, "acceptance_number": 1, "conditional_number": 4, "previous_lots": 1}


def call(endpoint, **body):
    return partial(endpoint, get_type_hints(endpoint)["body"].model_validate(body))


def decision(sampling, *failures):
    plan = call(routes.look_up_aql_plan, **LOT, sampling=sampling)().plan
    return call(decide_lot, plan=plan, results=[{"failures": count} for count in failures])


def uncached(look_up):
    for cached in (_limiting_quality, _risk_at_aql, limiting_lot, zero_acceptance_stage):
        cached.cache_clear()
    look_up()


def at(risk, fraction):
    return RiskPoint(risk, Fraction.of(fraction))


def chain(good, bad, producer_risk=0.05, consumer_risk=0.1):
    return partial(design_chain, Requirement(at(consumer_risk, bad), at(producer_risk, good)), 10**7, lambda work: None)


def cases():
    for sampling in ("single", "double", "multiple", "zero_acceptance"):
        yield f"look-up, {sampling}", call(routes.look_up_aql_plan, **LOT, sampling=sampling)
        yield (
            "  the first time for its plan",
            partial(uncached, call(routes.look_up_aql_plan, **LOT, sampling=sampling)),
        )
    yield "switching, 1 lot", call(routes.switch_severity, lots=[{"decision": "accept"}])
    yield "switching, 100 lots", call(routes.switch_severity, lots=[{"decision": "accept"}] * 100, allow_reduced=True)
    yield "decision, single", decision("single", 3)
    yield "decision, double, at stage 2", decision("double", 4, 3)
    yield "decision, multiple, going on", decision("multiple", 1, 1, 2)
    yield "decision, multiple, at stage 7", decision("multiple", 1, 1, 2, 2, 2, 3, 2)
    yield "decision, chain", call(decide_lot, plan=CHAIN, results=[{"failures": 3}], previous_failures=[0])
    classes = [{"name": f"{aql}", "aql_percent": aql, "results": [{"failures": 2}]} for aql in (1, 2.5)]
    yield "lot, one class", call(inspect_lot, lot_size=5000, classes=classes[:1])
    yield "lot, two classes", call(inspect_lot, lot_size=5000, classes=classes)
    yield "  with its record", (recorded := call(inspect_lot, lot_size=5000, classes=classes, subject={"lot": "1"}))
    yield "  verifying that", partial(verify_record, recorded().record)
    yield "replay, 10,000 lots", call(routes.replay_switching, events=[{"kind": "accept"}] * 10_000)
    yield "scheme's curve, single", call(routes.compute_scheme_characteristic, **LOT, allow_reduced=True)
    yield "chain, 1% and 5%", chain(0.01, 0.05)
    yield "chain, at the limit of 200 failures", chain(0.01, 0.0123)
    yield "chain, risks of 45% near that limit", chain(0.01, 0.0102, 0.45, 0.45)
    for lot_size, process in ((5000, 0.005), (100_000, 0.005), (100_000, 0.009), (10**7, 0.009)):
        name, design = f"rectifying {lot_size:,} at {process:.1%}", partial(design_rectifying, lot_size, process)
        yield f"{name}, limiting quality 1%", partial(design, at(0.1, 0.01), None)
        yield f"{name}, outgoing limit 1%", partial(design, None, 0.01)
    yield "rectifying, to the search's limit", partial(design_rectifying, 10**7, 0.499, None, 0.5)


if __name__ == "__main__":
    active_settings.set(Settings())
    for name, work in cases():
        print(f"{name:55} {1e3 * cpu_seconds(work, 20):8.2f} ms")

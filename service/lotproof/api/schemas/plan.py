"""The plan object: a union on `kind`."""

from typing import Annotated, Any, cast, get_args

from pydantic import Field
from typing_extensions import TypeAliasType

from lotproof.api.schemas.inspection_kinds import AqlPlan, ChainPlan
from lotproof.api.schemas.plan_kinds import GroupPlan, MtbfPlan, MultiplePlan, SequentialPlan, SinglePlan, VariablesPlan
from lotproof.api.schemas.to_failure_kind import ToFailurePlan
from lotproof.errors import within
from lotproof.plans import plan as core

_Kinds = (
    SinglePlan
    | GroupPlan
    | MultiplePlan
    | SequentialPlan
    | MtbfPlan
    | VariablesPlan
    | AqlPlan
    | ChainPlan
    | ToFailurePlan
)
Plan = TypeAliasType("Plan", Annotated[_Kinds, Field(discriminator="kind")])

# By the exact class, so that a kind without a schema is an error and never passes for another.
SCHEMA_OF: dict[type[core.Plan], Any] = {schema.core: schema for schema in get_args(_Kinds)}


def plan_to_core(schema: Plan) -> core.Plan:
    with within("/plan"):
        plan = schema.to_core()
        plan.check()
    return plan


def plan_from_core(plan: core.Plan) -> Plan:
    return cast(Plan, SCHEMA_OF[type(plan)].from_core(plan))

"""The kinds of plan."""

from typing import TypeAlias

from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.kinds.staged import MultiplePlan

# Plans that count failed units, and so depend on the lot through its fraction failing. MultiplePlan includes the
# sequential plan.
SamplingPlan: TypeAlias = SinglePlan | GroupPlan | MultiplePlan
Plan: TypeAlias = SamplingPlan | MtbfPlan

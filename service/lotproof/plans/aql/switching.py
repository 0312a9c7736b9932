"""The switching rules of MIL-STD-105E, as steps from one small state to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from lotproof.errors import Caution, InvalidRequest
from lotproof.words import counted

Standing: TypeAlias = Literal["normal", "tightened", "reduced", "stopped"]
EventKind: TypeAlias = Literal["accept", "reject", "approve", "withdraw", "restart"]

# Two rejections within this many lots tighten inspection.
WINDOW = 5
RUN_TO_NORMAL, RUN_TO_REDUCED = 5, 10
REJECTIONS_TO_STOP = 5


class LotOutcome(NamedTuple):
    accepted: bool
    # Accepted, but above the acceptance number of a reduced plan.
    in_gap: bool = False


class Event(NamedTuple):
    """A lot's verdict, the approval of reduced inspection or its withdrawal, or a restart."""

    kind: EventKind
    in_gap: bool = False


class InspectionState(NamedTuple):
    """The severity for the next lot, and all that the rules remember since the last switch."""

    severity: Standing = "normal"
    # It stops counting where a longer run would change nothing.
    accepted_in_a_row: int = 0
    # Those that still count: on normal, any among the last four lots; on tightened, all of this spell.
    rejections: int = 0

    def check(self) -> None:
        """Refuse a state that no history leads to. The pointer is relative to the state."""
        run, rejections = {
            "normal": (WINDOW - 2 if self.rejections else RUN_TO_REDUCED, 1),
            "tightened": (RUN_TO_NORMAL - 1, REJECTIONS_TO_STOP - 1),
        }.get(self.severity, (0, 0))
        for field, most in (("rejections", rejections), ("accepted_in_a_row", run)):
            if getattr(self, field) > most:
                message = f"No history of lots leads to this state: {field} can be at most {most} here."
                raise InvalidRequest(f"{message} Send the state back as it was given.", f"/{field}")


class Switch(NamedTuple):
    after_lot: int
    severity: Standing
    reason: str


@dataclass(frozen=True)
class SwitchingHistory:
    state: InspectionState
    switches: list[Switch]
    warnings: list[Caution]


def follow(
    state: InspectionState, lots: Sequence[LotOutcome], allow_reduced: bool = False, restart: bool = False
) -> SwitchingHistory:
    """Where these lots lead. Each was inspected at the severity that the one before it left."""
    switches, warnings = [], {}
    if restart and state.severity == "stopped":
        state = InspectionState("tightened")
        switches.append(Switch(0, "tightened", "Inspection was restarted after a stop."))
    elif restart:
        warnings["nothing_to_restart"] = f"The restart was ignored: inspection is {state.severity}, not stopped."
    # With no lots, a change in allow_reduced takes effect at once.
    for number, lot in enumerate(lots, start=1) if lots else [(0, None)]:
        if lot and state.severity == "stopped":
            message = (
                f"Inspection was stopped {f'after lot {number - 1}' if number > 1 else 'before these lots'}. Once the "
                "supplier has acted, send the stopped state with restart, and the lots from this one on."
            )
            raise InvalidRequest(message, f"/lots/{number - 1}")
        if lot and lot.in_gap and state.severity != "reduced":
            warnings["gap_without_reduced"] = (
                f"Lot {number} is in_gap, which only a reduced plan gives, but inspection was {state.severity}. Check "
                "that each plan is looked up at the severity of the state."
            )
        state = _counting(state, lot) if lot else state
        if switch := _switch(state, lot, allow_reduced):
            state = InspectionState(switch[0])
            switches.append(Switch(number, *switch))
    return SwitchingHistory(state, switches, [Caution(*warning) for warning in warnings.items()])


def replay(state: InspectionState, events: Sequence[Event], allow_reduced: bool = False) -> SwitchingHistory:
    """Where a history leads, even one from which lots were struck out. Switches are numbered by event.

    Striking out a lot can move a stop, so lots during a stop and restarts without one are passed over.
    """
    start = follow(state, [], allow_reduced)
    state, switches, passed_over = start.state, start.switches, 0
    for number, (kind, in_gap) in enumerate(events, start=1):
        lots = [LotOutcome(kind == "accept", in_gap)] if kind in ("accept", "reject") else []
        if lots and state.severity == "stopped":
            passed_over += 1
            continue
        allow_reduced = kind == "approve" or (allow_reduced and kind != "withdraw")
        step = follow(state, lots, allow_reduced, restart=kind == "restart")
        state = step.state
        switches += [switch._replace(after_lot=number) for switch in step.switches]
    message = f"{counted(passed_over, 'lot')} came while inspection was stopped, and did not count."
    return SwitchingHistory(state, switches, [Caution("lots_while_stopped", message)] * bool(passed_over))


def _counting(state: InspectionState, lot: LotOutcome) -> InspectionState:
    severity, run, rejections = state
    if severity == "reduced":
        return state
    if not lot.accepted:
        return InspectionState(severity, 0, rejections + 1)
    forgotten = severity == "normal" and run + 1 >= WINDOW - 1
    return InspectionState(severity, min(run + 1, RUN_TO_REDUCED), 0 if forgotten else rejections)


def _switch(state: InspectionState, lot: LotOutcome | None, allow_reduced: bool) -> tuple[Standing, str] | None:
    """The new severity and its reason, if a state that has counted this lot calls for one."""
    match state.severity:
        case "normal" if state.rejections >= 2:
            return "tightened", "Two of five or fewer consecutive lots were rejected."
        case "normal" if state.accepted_in_a_row >= RUN_TO_REDUCED and allow_reduced:
            return "reduced", "Ten lots in a row were accepted, and reduced inspection is allowed."
        case "tightened" if state.accepted_in_a_row >= RUN_TO_NORMAL:
            return "normal", "Five lots in a row were accepted on tightened inspection."
        case "tightened" if state.rejections >= REJECTIONS_TO_STOP:
            return "stopped", "Five lots were rejected on tightened inspection. Accept none until the supplier acts."
        case "reduced" if lot and not lot.accepted:
            return "normal", "A lot was rejected on reduced inspection."
        case "reduced" if lot and lot.in_gap:
            return "normal", "A lot on reduced inspection ended between the acceptance and rejection numbers."
        case "reduced" if not allow_reduced:
            return "normal", "Reduced inspection is no longer allowed."
    return None

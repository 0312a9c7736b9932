"""Questions without dead ends: each choice is tried before it is offered."""

from collections.abc import Callable

from lotproof.errors import AmbiguousFile, LimitExceeded, LotproofError, UnreadableFile
from lotproof.files.formats.worksheet import quoted
from lotproof.files.options import ReadOptions

# All the trials for one question may read this many cells, each counting a few more for its fixed cost.
_TRIAL_CELLS, _CELLS_PER_TRIAL = 1_000_000, 2_000
_DEEPEST = 12


def without_dead_ends(
    question: AmbiguousFile, options: ReadOptions, read: Callable[[ReadOptions], object], cells: int
) -> LotproofError:
    """The question with the choices that lead to data. If none does, the refusal that the first leads to."""
    trials = _TRIAL_CELLS // (cells + _CELLS_PER_TRIAL)

    def refusal(asked: AmbiguousFile, value: str, given: ReadOptions, depth: int) -> LotproofError | None:
        """None if the choice leads to data, or may do."""
        nonlocal trials
        trials -= 1
        if trials < 0 or depth > _DEEPEST:
            return None
        given = given.answered(str(asked.pointer)[1:], value)
        try:
            read(given)
        except AmbiguousFile as further:
            found = None
            # The last choice is often `none`, which ends the search soonest.
            for choice, _ in reversed(further.choices):
                if (found := refusal(further, choice, given, depth + 1)) is None:
                    break
            return found
        except LotproofError as error:
            # Its traceback would keep the trial's arrays.
            return error.with_traceback(None)
        return None

    refusals = {value: error for value, _ in question.choices if (error := refusal(question, value, options, 0))}
    if not refusals:
        return question
    value, error = next(iter(refusals.items()))
    outcome = f"With {str(question.pointer)[1:]} set to {quoted(value)}"
    if choices := [choice for choice in question.choices if choice[0] not in refusals]:
        return AmbiguousFile(
            f"{question.message} {outcome}, the file is refused: {error.message}", question.pointer, choices
        )
    if isinstance(error, LimitExceeded):
        return error
    return UnreadableFile(f"{error.message} ({outcome}. No choice would settle this doubt: {question.message})")

"""Questions whose choices have each been tried once."""

from collections.abc import Callable

from lotproof.errors import AmbiguousFile, LimitExceeded, LotproofError, UnreadableFile

# The trials for one question may read this many cells, each counting a few more for its fixed cost.
_TRIAL_CELLS, _CELLS_PER_TRIAL = 1_000_000, 2_000


def without_refused_choices(question: AmbiguousFile, read: Callable[[str, str], object], cells: int) -> LotproofError:
    """`read` takes an option and its value. If every choice is refused, the answer is the first one's refusal."""
    refusals = {}
    for value, label in question.choices[: _TRIAL_CELLS // (cells + _CELLS_PER_TRIAL)]:
        try:
            read(str(question.pointer)[1:], value)
        except AmbiguousFile:
            continue
        except LotproofError as error:
            # Its traceback would keep the trial's arrays.
            refusals[value] = label, error.with_traceback(None)
    if not refusals:
        return question
    label, first = next(iter(refusals.values()))
    if choices := [choice for choice in question.choices if choice[0] not in refusals]:
        message = f"{question.message} One choice ({label}) is left out, as the file is then refused: {first.message}"
        return AmbiguousFile(message, question.pointer, choices)
    if isinstance(first, LimitExceeded):
        return first
    pointer = first.pointer if isinstance(first, UnreadableFile) else None
    return UnreadableFile(f"{first.message} (No choice would settle this doubt: {question.message})", pointer)

"""Questions whose every choice leads to data, at once or through further questions."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from lotproof.errors import AmbiguousFile, LimitExceeded, LotproofError, UnreadableFile

Answers: TypeAlias = Sequence[tuple[str, str]]
"""Options and their values, in the order in which they were asked for."""

# The trials for one question may read this many cells, each counting a few more for its fixed cost.
_TRIAL_CELLS, _CELLS_PER_TRIAL = 1_000_000, 2_000


class _Search:
    """Depth first through the answers, for a limited number of readings."""

    def __init__(self, read: Callable[[Answers], object], trials: int) -> None:
        self._read, self.trials = read, trials

    def refusal(self, answers: Answers, reserve: int) -> LotproofError | None:
        """The first refusal, if every way on from these answers ends in one. `reserve` trials are left unspent."""
        if self.trials <= reserve:
            return None
        self.trials -= 1
        try:
            self._read(answers)
        except LotproofError as error:
            # Its traceback would keep the trial's arrays.
            found = error.with_traceback(None)
        else:
            return None
        if not isinstance(found, AmbiguousFile):
            return found
        refusals = []
        for answer in (answer for answer in _answers_to(found) if answer not in answers):
            if (refusal := self.refusal([*answers, answer], reserve)) is None:
                return None
            refusals.append(refusal)
        return refusals[0] if refusals else UnreadableFile(found.message)


def _answers_to(question: AmbiguousFile) -> Answers:
    return [(str(question.pointer)[1:], value) for value, _ in question.choices]


def without_refused_choices(question: AmbiguousFile, read: Callable[[Answers], object], cells: int) -> LotproofError:
    """The question without its dead ends. If every choice is one, the answer is the first one's refusal."""
    search, refusals = _Search(read, _TRIAL_CELLS // (cells + _CELLS_PER_TRIAL)), {}
    tried = _answers_to(question)[: search.trials]
    for place, answer in enumerate(tried, 1):
        # A long search leaves each later choice its first trial.
        if refusal := search.refusal([answer], reserve=len(tried) - place):
            refusals[question.choices[place - 1]] = refusal
    if not refusals:
        return question
    (_, label), first = next(iter(refusals.items()))
    if choices := [choice for choice in question.choices if choice not in refusals]:
        message = f"{question.message} One choice ({label}) is left out, as the file is then refused: {first.message}"
        return AmbiguousFile(message, question.pointer, choices)
    if isinstance(first, LimitExceeded):
        return first
    pointer = first.pointer if isinstance(first, UnreadableFile) else None
    return UnreadableFile(f"{first.message} (No choice would settle this doubt: {question.message})", pointer)

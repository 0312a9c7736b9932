"""Imported once by the process that forks the workers, which then share what it loaded."""

import gc

from lotproof.api.execution.forking import frozen_imports

with frozen_imports():
    import lotproof.api.server  # noqa: F401  Each worker runs the imports of the main script again.
    from lotproof.api.routes import all_routers

    all_routers()
# At the usual 700 allocations, collecting takes half the time of parsing a million intervals.
gc.set_threshold(100_000, 20, 20)

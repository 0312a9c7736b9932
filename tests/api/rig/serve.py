"""`lotproof serve` with the routes of routes/rig.py added. Workers import this module too."""

from pathlib import Path

from lotproof.api import routes
from lotproof.cli import main

routes.__path__.append(str(Path(__file__).parent / "routes"))

if __name__ == "__main__":
    main()

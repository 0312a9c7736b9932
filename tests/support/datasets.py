"""The published data sets that the source papers fit. Each one's credit is beside it in the JSON file."""

import json
from pathlib import Path

DATA = Path(__file__).parent.parent / "data"
DATASETS = {name: entry["values"] for name, entry in json.loads((DATA / "datasets.json").read_text()).items()}
STORED = [entry for file in sorted((DATA / "stored").glob("*.json")) for entry in json.loads(file.read_text())]

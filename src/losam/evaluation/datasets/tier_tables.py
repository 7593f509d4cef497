"""The list of public tables in which time or design settles some directions.

tiers.json gives each one's source and its columns' tiers, which are model-labelled from what the
columns mean. The data were collected by Vincent Arel-Bundock (Rdatasets) and by cmu-phil.
The Snakefile reads this, so it imports nothing heavy.
"""

import json
from pathlib import Path
from typing import Any

LISTING = Path(__file__).with_name("tiers.json")
TABLES: dict[str, dict[str, Any]] = json.loads(LISTING.read_text("utf-8"))
FITTED_ON = 48  # the first so many may be fitted and tuned on; the rest are only ever scored

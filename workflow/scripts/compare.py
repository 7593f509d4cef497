"""Name each run that differs from the published one: compare.py FRESH.csv PUBLISHED.csv"""

import sys
from pathlib import Path

from losam.evaluation.metrics.compare import compare

try:
    sys.exit(not compare(*map(Path, sys.argv[1:3])))
except (OSError, ValueError) as error:
    sys.exit(f"compare: {error}")

"""What the make targets call in place of snakemake: run.py ARGUMENT..."""

import sys
from pathlib import Path

from losam.evaluation.runner.console import main

sys.exit(main(sys.argv[1:], Path(__file__).absolute().parents[1] / "plugins"))

"""What the make targets call in place of snakemake: run.py ARGUMENT..."""

import sys

from losam.evaluation.runner.console import main

sys.exit(main(sys.argv[1:]))

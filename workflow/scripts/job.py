"""Every rule's entry point: job.py STAGE JOB INPUT... -- OUTPUT..."""

import sys

from losam.evaluation.runner.launch import main

if __name__ == "__main__":  # a worker that is spawned imports this file again
    sys.exit(main(sys.argv[1:]))

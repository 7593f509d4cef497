"""Every rule's entry point: job.py JOB INPUT... -- OUTPUT..."""

import sys

from losam.workflow.launch import main

if __name__ == "__main__":  # a worker that is spawned imports this file again
    sys.exit(main(sys.argv[1:]))

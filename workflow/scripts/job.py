"""Every rule's entry point: job.py JOB INPUT... -- OUTPUT..."""

import sys

from losam.workflow.launch import main

sys.exit(main(sys.argv[1:]))

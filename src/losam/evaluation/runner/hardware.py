"""The machine that this runs on."""

import platform
import re
from contextlib import suppress
from pathlib import Path


def processor() -> str:
    """The processor's model name."""
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor()

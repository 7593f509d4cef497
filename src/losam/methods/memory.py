"""What a method that holds n x n matrices says before it starts."""

import os

from losam.methods import registry

GIGABYTE = 2**30


def memory_notice(method: str, n: int, d: int, entry: registry.Method | None = None) -> str | None:
    """Say that a method will take much n x n memory; refuse if the machine has too little."""
    entry = entry or registry.lookup(method)
    needed = entry.estimated_bytes(n, d)
    if not entry.matrices or needed < GIGABYTE / 2:
        return None
    notice = f"{method} holds n x n matrices: about {needed / GIGABYTE:.1f} GB for {n:,} rows"
    if hasattr(os, "sysconf") and needed > os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"):
        raise ValueError(f"{notice}, more than this machine has. Use fewer rows, or losam-refined")
    return notice

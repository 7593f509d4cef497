"""An MkDocs hook: the site has the repository's layout, so that one link works in both."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
LINK = re.compile(r"\]\(([^)#:]+)[#)]")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The theme's files, our style sheet and script, the README, and all that its links lead to."""
    site = Files([file for file in files if file.src_dir != config.docs_dir])
    extras = [*config.extra_css, *config.extra_javascript]
    waiting, seen = [ROOT / "README.md", *(ROOT / str(extra) for extra in extras)], set()
    while waiting:
        path = waiting.pop().resolve()
        if path in seen or not path.is_file():  # MkDocs then reports the link
            continue
        seen.add(path)
        site.append(File(path.relative_to(ROOT).as_posix(), str(ROOT), config.site_dir, False))
        if path.suffix == ".md":
            waiting += [path.parent / target for target in LINK.findall(path.read_text("utf-8"))]
    return site

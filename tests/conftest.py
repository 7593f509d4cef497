import os
import shutil

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # pytest's workers fill the cores
    os.environ.setdefault(variable, "1")


@pytest.fixture
def browser_page():
    """A Chromium page. `page.problems` lists script errors, dialogs and requests to the network."""
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("google-chrome")
    if not program:
        pytest.skip("needs chromium or google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 1300, "height": 900})
        page.problems = []

        def refuse(route):
            page.problems.append(route.request.url)
            route.abort()

        page.route(lambda url: url.startswith("http"), refuse)
        page.on("pageerror", lambda error: page.problems.append(str(error)))
        page.on("dialog", lambda dialog: (page.problems.append(dialog.message), dialog.dismiss()))
        yield page
        browser.close()

"""Open a report in headless Chromium, and find what a reader would trip on."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_FAULTS = """() => {
  const all = selector => [...document.querySelectorAll(selector)];
  const width = document.documentElement.clientWidth, ids = all('[id]').map(e => e.id);
  const target = a => document.getElementById(decodeURIComponent(a.getAttribute('href').slice(1)));
  return [
    ...all('a').filter(a => !target(a)).map(a => 'dead link ' + a.getAttribute('href')),
    ...ids.filter((id, k) => ids.indexOf(id) != k).map(id => 'repeated id ' + id),
    ...all('img').filter(i => !i.naturalWidth || i.alt.length < 20).map(i => 'image ' + i.alt),
    ...all('script, merror').map(e => e.outerHTML),
    ...(document.documentElement.scrollWidth > width ? ['sideways scroll'] : []),
  ];
}"""


@contextmanager
def sound_page(file):
    """The page at 1280 px, once it has been found free of faults at that width and at 390."""
    chromium = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        page, requests, errors = browser.new_page(offline=True), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.goto(file.as_uri())
        assert page.locator("details[open]").count() == 0
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate(_FAULTS) == [], width
        assert [url for url in requests if not url.startswith("data:")] == [file.as_uri()]
        assert errors == []
        yield page
        browser.close()

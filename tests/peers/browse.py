"""Opens a page in the Chromium on PATH, and prints what it asked for, logged and showed."""

import json
import pathlib
import shutil
import sys

from playwright.sync_api import sync_playwright

FIRST_SCREEN = "[...document.querySelectorAll('td')].filter(c => c.getBoundingClientRect().bottom < innerHeight).map(c => c.innerText).join(' ')"


def is_opened_by(link):
    link.click()
    return link.evaluate("link => !document.querySelector(link.hash).closest('details:not([open])')")


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-quic"])
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    console, requests = [], []
    page.on("console", lambda message: console.append(message.text))
    page.on("pageerror", lambda error: console.append(str(error)))
    page.on("request", lambda request: request.url.startswith("data:") or requests.append(request.url))
    page.goto(pathlib.Path(sys.argv[1]).resolve().as_uri())
    print(json.dumps({
        "console": console,
        "requests": requests,
        "title": page.inner_text("h1"),
        "injected": page.locator("script, b, i").count(),
        "plots": page.locator("svg").count(),
        "first_screen": page.evaluate(FIRST_SCREEN),
        "links_to_shut_sections": [link.inner_text() for link in page.locator("nav a").all() if not is_opened_by(link)],
    }))

"""What the scripts that work the station's page share. Each drives the Chromium on PATH.

Their arguments are the name of one of their parts, and the station's URL. With SCREENS set to a folder, each screen is
saved there at two widths.
"""

import os
import shutil
import sys

from playwright.sync_api import expect, sync_playwright

PART, URL = sys.argv[1:]
PHONE, LAPTOP = {"width": 390, "height": 740}, {"width": 1280, "height": 800}
PATIENCE_MS = int(os.environ.get("PATIENCE_MS", "120000"))
expect.set_options(timeout=PATIENCE_MS)

# The ordinary words that are broken over two lines, as they are in a box that is narrower than they are.
BROKEN_WORDS = """() => {
  const [texts, range, broken] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), new Range(), []];
  while (texts.nextNode()) {
    if (!texts.currentNode.parentElement.checkVisibility()) continue;
    for (const word of texts.currentNode.data.matchAll(/(?<!\\S)[\\w.]{2,16}(?![^\\s.,:;?])/g)) {
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


def look(page, name):
    """On a laptop and on a phone, nothing sticks out, no word is broken and nothing covers Stop."""
    own = page.viewport_size
    for size in [LAPTOP, PHONE]:
        page.set_viewport_size(size)
        if "SCREENS" in os.environ:
            page.screenshot(path=f"{os.environ['SCREENS']}/{name}-{size['width']}.png")
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), (name, size)
        assert page.evaluate(BROKEN_WORDS) == [], (name, size, page.evaluate(BROKEN_WORDS))
        box = button(page, "Stop").bounding_box()
        assert page.evaluate("box => document.elementFromPoint(box.x + 9, box.y + 9).id", box) == "stop", name
    page.set_viewport_size(own)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def go(page, screen):
    page.get_by_role("link", name=screen, exact=True).click()


def press(page, control):
    """Presses something that answers the open prompt, and waits until the page has moved on."""
    asked = page.locator("body").get_attribute("data-prompt")
    control.click()
    expect(page.locator("body")).not_to_have_attribute("data-prompt", asked)


def reply(page, said):
    """Presses a button of the prompt, or else types something."""
    if said not in ("Yes", "No", "Skip", "Done", "Save", "Take it back"):
        page.locator("#prompt-value").fill(said)
        said = "Enter"
    press(page, button(page.locator("#prompt"), said))


def main(parts, size=LAPTOP):
    with sync_playwright() as playwright:
        flags = ["--disable-quic", "--host-resolver-rules=MAP station.example 127.0.0.1", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, errors = browser.new_context(viewport=size).new_page(), []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("dialog", lambda dialog: errors.append(dialog.message))
        page.goto(URL)
        try:
            next(part for part in parts if part.__name__ == PART)(page)
        except Exception:
            print(page.locator("body").inner_text(), errors, file=sys.stderr)
            raise
        assert not errors, errors
        print("done")

"""Works the station's page in the Chromium on PATH. The arguments are a part of this file, and the station's URL.

With SCREENS set to a folder, it saves each screen there at two widths.
"""

import base64
import os
import re
import shutil
import sys

from playwright.sync_api import expect, sync_playwright

PART, URL = sys.argv[1:]
HOSTILE = "<img src=x onerror=alert(1)> & Маяк"
PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg=="
expect.set_options(timeout=90_000)


def look(page, name):
    """At the width of a phone and of a laptop, nothing sticks out and nothing covers Stop."""
    for width, height in [(360, 740), (1280, 800)]:
        page.set_viewport_size({"width": width, "height": height})
        if "SCREENS" in os.environ:
            page.screenshot(path=f"{os.environ['SCREENS']}/{name}-{width}.png")
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), (name, width)
        box = button(page, "Stop").bounding_box()
        assert page.evaluate("box => document.elementFromPoint(box.x + 9, box.y + 9).id", box) == "stop", name


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def go(page, screen):
    page.get_by_role("link", name=screen, exact=True).click()


def tick(page, requirement):
    page.locator("#requirements summary", has_text=requirement.split("-")[0]).click()
    page.locator(f'input[value="{requirement}"]').check()


def run(page):
    expect(page.locator("#heard")).to_contain_text("self-test burst from 1D643C4800FFBFF")
    expect(page.locator("#scopes")).to_contain_text("dBFS")
    look(page, "bench")
    go(page, "Run")
    page.locator("#rig").select_option("virtual-vhf")
    tick(page, "M.493-modulation")
    expect(page.locator("#outlook")).to_contain_text("Scenarios: 1,")
    look(page, "choose")
    for fault, verdict in [("", "✓ pass"), ("tone-error", "✗ fail")]:
        page.locator("#fault").select_option(fault)
        button(page, "Start the run").press("Enter")
        expect(page.locator("#run-job h2").first).to_contain_text(verdict)
    expect(page.locator("#run-job")).to_contain_text("2090 to 2110 Hz")
    look(page, "result")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the report").click()
    expect(opened.value.locator("h1")).to_contain_text("Virtual VHF radio")
    go(page, "Reports")
    expect(page.locator("#report-list input")).to_have_count(2)
    for box in page.locator("#report-list input").all():
        box.check()
    button(page, "Compare the two that are ticked").click()
    expect(page.locator("#comparison")).to_contain_text("✗ regression")
    look(page, "reports")


def stop(page):
    expect(page.locator("#scopes")).to_contain_text("dBFS")
    go(page, "Run")
    tick(page, "M.493-alert")
    page.locator("#contained").check()
    button(page, "Start the run").click()
    page.locator("#status", has_text="distress_button").wait_for(timeout=90_000)
    if "SCREENS" in os.environ:
        look(page, "running")
    page.evaluate("() => document.getElementById('stop').click()")
    expect(page.locator("#status")).to_have_text("Idle (simulated)")
    expect(page.locator("#run-job")).to_contain_text("It did not finish")


def next_prompt(page):
    """Its words, or nothing once the checklist is back."""
    page.locator("#prompt:visible, #checklist:visible").wait_for(timeout=90_000)
    return page.locator("#prompt-text").inner_text() if page.locator("#prompt").is_visible() else None


def reply(page, said):
    """Presses a button, or types something, and waits until the prompt has gone."""
    asked = page.locator("#prompt-buttons button").first.element_handle()
    if said in ("Yes", "Skip", "Done"):
        page.locator("#prompt").get_by_role("button", name=said, exact=True).click()
    else:
        page.locator("#prompt-value").fill(said)
        page.keyboard.press("Enter")
    asked.wait_for_element_state("hidden")


def answer_all(page, answers):
    while asked := next_prompt(page):
        usual = "Skip" if page.locator("#prompt-value").is_visible() else "Yes"
        reply(page, next((said for words, said in answers.items() if re.search(words, asked)), usual))


def survey(page):
    go(page, "Survey")
    look(page, "start-survey")
    button(page, "Start the survey").click()
    next_prompt(page)
    page.locator("#prompt-value").fill(HOSTILE)
    page.reload()
    expect(page.locator("#prompt-value")).to_have_value(HOSTILE)
    twin = page.context.new_page()
    twin.goto(URL)
    expect(twin.locator("#prompt-text")).to_have_text("The ship's name?")
    reply(page, HOSTILE)
    expect(twin.locator("#prompt-text")).to_have_text("Her call sign?")
    twin.close()
    ship = {"MMSI": "235 123 456", "sea areas": "A1", "^(VHF radio|AIS-SART): how many": "1", "970": "970004321"}
    answer_all(page, {**ship, "model": HOSTILE})
    look(page, "checklist")

    button(page, "Test AIS-SART").click()
    expect(page.locator("#prompt-text")).to_contain_text("battery expire")
    page.locator("#prompt-value").fill("01/02/2099")
    page.keyboard.press("Enter")
    expect(page.locator("#prompt-problem")).to_contain_text("could be 1 February")
    page.locator("#prompt-note").fill("Seen on its label")
    page.set_input_files("#prompt-photo", {"name": "a.png", "mimeType": "image/png", "buffer": base64.b64decode(PIXEL)})
    expect(page.locator("#prompt-attached")).to_be_visible()
    look(page, "prompt")
    reply(page, "12/2099")
    button(page, "Test VHF radio").click()
    expect(page.locator("#prompt")).to_be_visible()
    look(page, "question")
    answer_all(page, {"forward": "24", "reflected": "0,4"})
    button(page, "Finish, and write the record").click()
    expect(page.locator("#survey-job h2").first).to_contain_text("✓ pass")
    assert page.locator("img").count() == 0
    look(page, "record")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the record").click()
    expect(opened.value.locator("h1")).to_contain_text(HOSTILE)
    expect(opened.value.locator("main")).to_contain_text("Seen on its label")
    expect(opened.value.locator("img")).to_have_count(1)
    printable = page.get_by_role("link", name="Print the record to sign").evaluate("link => link.href")
    assert page.request.get(printable).body().startswith(b"%PDF")


def alert(page):
    go(page, "Survey")
    button(page, "Try the example ship").click()
    answer_all(page, {})
    button(page, "Test VHF radio").click()
    while not page.locator("#alarm").is_visible():
        page.locator("#prompt:visible, #alarm:visible").first.wait_for(timeout=90_000)
        if page.locator("#prompt").is_visible():
            reply(page, "Yes")
    page.reload()
    expect(page.locator("#alarm")).to_contain_text("PLEASE CANCEL MY DISTRESS ALERT")
    look(page, "alert")
    assert page.locator("#alarm").bounding_box()["height"] > 700
    button(page, "I have done this").click()
    expect(page.locator("#alarm")).to_be_hidden()


def refusals(page):
    base, token = URL.split("/?token=")
    stranger = page.context.new_page()
    assert stranger.goto(base).status == 401
    assert stranger.goto(f"{base}/t/{token}/reports/..%2f..%2fetc/hostname").status == 404
    # The browser is told that this name is the loopback address, as a rebinding attack would have it.
    assert stranger.goto(URL.replace("127.0.0.1", "station.example")).status == 403
    # Another origin, which has come by the token.
    stranger.route("http://127.0.0.1:2345/", lambda route: route.fulfill(body="<p>", content_type="text/html"))
    stranger.goto("http://127.0.0.1:2345/")
    form = f"""<form method=post action="{base}/api/runs?token={token}"><button>Go</button></form>"""
    stranger.set_content(form)
    with stranger.expect_response(lambda response: "/api/runs" in response.url) as refused:
        stranger.click("button")
    assert refused.value.status == 403
    post = "([url, body]) => fetch(url, {method: 'POST', body}).then(response => response.status)"
    assert page.evaluate(post, [f"/api/runs?token={token}", '{"rig": "bench.yaml"}']) == 400
    go(page, "Survey")
    page.set_input_files("#ship-file", {"name": "a.yaml", "mimeType": "text/plain", "buffer": b"#" * (2 << 20)})
    button(page, "Start the survey").click()
    expect(page.locator("#problem")).to_contain_text("over the limit")


with sync_playwright() as playwright:
    flags = ["--disable-quic", "--host-resolver-rules=MAP station.example 127.0.0.1", "--no-proxy-server"]
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
    first, errors = browser.new_context().new_page(), []
    first.set_default_timeout(90_000)
    first.on("pageerror", lambda error: errors.append(error))
    first.on("dialog", lambda dialog: errors.append(dialog.message))
    first.goto(URL)
    {"run": run, "stop": stop, "survey": survey, "alert": alert, "refusals": refusals}[PART](first)
    assert not errors, errors
    print("done")

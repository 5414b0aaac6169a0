"""Works the station's page: its runs, its reports and its refusals. See page.py for the arguments."""

import os

from page import URL, button, expect, go, look, main, reply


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


def alert(page):
    go(page, "Survey")
    button(page, "Try the example ship").click()
    button(page, "Save the form").click()
    button(page, "Test VHF radio").click()
    while not page.locator("#alarm").is_visible():
        page.locator("#prompt:visible, #alarm:visible").first.wait_for(timeout=90_000)
        if page.locator("#prompt").is_visible():
            reply(page, "Done" if button(page, "Done").is_visible() else "Yes")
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


main([run, stop, alert, refusals])

"""Works the station's page: its runs, its reports and its refusals. See page.py for the arguments."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from page import LAPTOP, PHONE, URL, button, expect, go, look, main, reply

# A picture of noise as a JPEG of several megabytes, of which a share is given to the prompt's photo.
GIVE_PHOTO = """async (share) => {
  const [canvas, noise] = [new OffscreenCanvas(3000, 2500), new ImageData(3000, 2500)];
  noise.data.forEach((_, at) => (noise.data[at] = at % 4 === 3 ? 255 : (at * at * 31) % 251));
  canvas.getContext("2d").putImageData(noise, 0, 0);
  const photo = await canvas.convertToBlob({ type: "image/jpeg", quality: 1 });
  const [files, input] = [new DataTransfer(), document.getElementById("prompt-photo")];
  files.items.add(new File([photo.slice(0, share * photo.size)], "a.jpg", { type: "image/jpeg" }));
  input.files = files.files;
  input.dispatchEvent(new Event("change"));
  return photo.size;
}"""


def rig(*words):
    return subprocess.run([os.environ["GMDSS_RIG"], *words], capture_output=True, text=True, check=False)


def row(page, name):
    return page.locator("#report-list tr", has=page.locator(f'input[value="{name}"]'))


def tick(page, requirement):
    page.locator("#requirements summary", has_text=requirement.split("-")[0]).click()
    page.locator(f'input[value="{requirement}"]').check()


def run(page):
    expect(page.locator("#heard")).to_contain_text("self-test burst from 1D643C4800FFBFF")
    expect(page.locator("#scopes")).to_contain_text("dBFS")
    look(page, "bench")
    heard = page.locator("#heard details", has_text="self-test burst from").first.text_content()
    assert float(re.search(r"Carrier frequency[^±]*± ([\d. ]+?) Hz", heard)[1].replace(" ", "")) < 1000, heard
    page.locator("#channel").select_option("121.5 MHz")
    expect(page.locator("#scopes > div")).to_have_count(1)
    go(page, "Reports")
    expect(page.locator("#report-count")).to_have_text("There are none yet.")
    look(page, "reports-empty")
    go(page, "Run")
    page.locator("#rig").select_option("virtual-vhf")
    tick(page, "M.493-modulation")
    expect(page.locator("#outlook")).to_contain_text("Scenarios: 1,")
    page.reload()
    expect(page.locator('input[value="M.493-modulation"]')).to_be_checked()
    expect(page.locator("#outlook")).to_contain_text("Scenarios: 1,")
    applicable = page.locator("#applicable").inner_text().split()[0]
    look(page, "choose")
    for fault, verdict in [("", "✓ pass"), ("tone-error", "✗ fail")]:
        page.locator("#fault").select_option(fault)
        button(page, "Start the run").dblclick()
        expect(page.locator("#run-job h2").first).to_contain_text(verdict)
    expect(page.locator("#run-results")).to_contain_text("2090 to 2110 Hz")
    expect(page.locator("#run-job")).to_contain_text(f"of {applicable} applicable")
    expect(page.locator("#problem")).to_be_hidden()
    look(page, "result")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the report").click()
    expect(opened.value.locator("h1")).to_contain_text("Virtual VHF radio")
    os.utime(min(Path("reports").iterdir()))
    go(page, "Reports")
    expect(page.locator("#report-list input")).to_have_count(2)
    for box in page.locator("#report-list input").all():
        box.check()
    button(page, "Compare the two that are ticked").click()
    expect(page.locator("#comparison")).to_contain_text("✗ regression")
    look(page, "reports")
    for screen in ["Bench", "Run", "Survey", "Reports"]:
        go(page, screen)
        page.evaluate("() => window.stop()")
        expect(page.locator("#lost")).to_be_visible()
        look(page, f"lost-{screen}")
        expect(page.locator("#lost")).to_be_hidden()


def order(page):
    go(page, "Run")
    page.locator("#rig").select_option("virtual-vhf")
    tick(page, "M.493-modulation")
    page.locator('input[value="M.493-test-call"]').check()
    tick(page, "MSC.514-identity")
    page.locator("#fault").select_option("tone-error")
    button(page, "Start the run").click()
    expect(page.locator("#run-job h2").first).to_contain_text("✗ fail")
    verdicts = page.locator("#run-results summary .badge").all_inner_texts()
    assert verdicts[0] == "✗ fail" and verdicts.count("✓ pass") == len(verdicts) - 1 > 1, verdicts
    look(page, "failures-first")


def campaign(page):
    go(page, "Campaign")
    expect(page.locator("#campaign-none")).to_be_visible()
    look(page, "campaign-none")
    assert rig("campaign", "new", "c", "--plan", "epirb-fgb").returncode == 0
    cold = ["--rig", "virtual-epirb-lab", "--req", "T.001-signal", "--fault", "drifts-when-cold"]
    assert rig("campaign", "run", "c", *cold).returncode == 1
    page.reload()
    signal, power = (page.locator("#campaign-grid tr", has_text=one) for one in ["T.001-signal", "T.001-2.3.2-power"])
    expect(signal.locator(".badge")).to_have_text(["✗ fail", "✓ pass", "✓ pass"])
    expect(page.locator("#campaign-shortfalls")).to_contain_text("at -20 °C: Medium-term slope")
    look(page, "campaign")
    signal.locator("input").check()
    button(page, "Start the sitting").click()
    expect(page.locator("#problem")).to_contain_text("Nothing that was selected is open")
    power.locator("input").check()
    look(page, "campaign-grid")
    button(page, "Start the sitting").dblclick()
    expect(power.locator(".badge")).to_have_text(["✓ pass"] * 3)
    expect(page.locator("#problem")).to_be_hidden()
    look(page, "campaign-ended")
    assert [one.name for one in sorted(Path("c/sittings").iterdir())] == ["1", "2"]
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the draft").click()
    expect(opened.value.locator("body")).to_contain_text("DRAFT")
    assert opened.value.goto(opened.value.url.replace("report.html", "plan.yaml")).status == 404
    Path("c/plan.yaml").write_text("format: 1\ntitel: A")
    page.reload()
    expect(page.locator("#campaign-problem")).to_contain_text("plan.yaml")
    look(page, "campaign-broken")


def reports(page):
    page.set_viewport_size(PHONE)
    vhf = ["run", "--rig", "virtual-vhf", "--req", "M.493-modulation", "--out"]
    for command in [[*vhf, "reports/vhf"], [*vhf, "reports/vhf"], [*vhf, "reports/changed"], [*vhf, "reports/crashed"]]:
        assert rig(*command).returncode == 0
    assert rig("run", "--rig", "virtual-ais-sart", "--req", "IAMSAR-ais-sart", "--out", "reports/sart").returncode == 0
    with open("reports/changed/evidence/journal.jsonl", "a") as journal:
        journal.write("\n")
    for name in ["results.json", "manifest.sha256"]:
        Path("reports/crashed", name).unlink()
    record = json.loads(Path("reports/sart/results.json").read_text())
    for number in range(496):
        record |= {"scenarios": [], "requirements": [], "omitted": []}
        record["heading"] |= {"serial": f"N-{number}", "started": "2020-01-01T00:00:00Z"}
        Path(f"reports/old-{number}").mkdir()
        Path(f"reports/old-{number}/results.json").write_text("{" if number == 0 else json.dumps(record))
    go(page, "Reports")
    expect(page.locator("#report-count")).to_have_text("501 of 501 reports.")
    for name, words in [("changed", "journal.jsonl has changed"), ("old-0", "damaged"), ("vhf/earlier/1", "replaced")]:
        expect(row(page, name)).to_contain_text(words)
    look(page, "reports-500")
    page.locator("#report-search").fill("n-49")
    button(page, "Serial").click()
    expect(page.locator("#report-list td:nth-child(2)")).to_have_text(["N-49", *(f"N-{n}" for n in range(490, 496))])

    page.set_viewport_size(LAPTOP)
    page.locator("#report-search").fill("")
    for name in ["vhf", "sart"]:
        row(page, name).locator("input").check()
    button(page, "Compare the two that are ticked").click()
    expect(page.locator("#problem")).to_contain_text("different units")
    for name, link, status in [("vhf", "ZIP", 0), ("vhf", "ZIP with samples", 0), ("changed", "ZIP", 1)]:
        with page.expect_download() as download:
            row(page, name).get_by_role("link", name=link, exact=True).click()
        with zipfile.ZipFile(download.value.path()) as archive:
            archive.extractall("unpacked")
            assert any(one.endswith(".sigmf-data") for one in archive.namelist()) == (link != "ZIP")
        assert rig("verify", f"unpacked/{name}").returncode == status
        shutil.rmtree("unpacked")

    go(page, "Run")
    expect(page.locator("#outlook")).to_contain_text("Scenarios")
    expect(page.locator("#resumable li")).to_have_count(0)
    go(page, "Reports")
    button(page, "Resume crashed").click()
    expect(page.locator("#run-job h2").first).to_contain_text("✓ pass")


def photos(page):
    go(page, "Survey")
    button(page, "Try the example ship").click()
    button(page, "Save the form").click()
    button(page, "Test Ship earth station").click()
    expect(page.locator("#prompt")).to_be_visible()
    page.evaluate(GIVE_PHOTO, 0.5)
    expect(page.locator("#prompt-problem")).to_contain_text("cut off")
    taken_bytes = page.evaluate(GIVE_PHOTO, 1)
    expect(page.locator("#prompt-attached")).to_be_visible()
    reply(page, "Skip")
    page.locator("#checklist").wait_for()
    [kept] = Path("reports").glob("*/parts/earth-station/evidence/attachments/*")
    assert kept.stat().st_size < taken_bytes / 2 and taken_bytes > 5e6, taken_bytes


def stop(page):
    expect(page.locator("#scopes")).to_contain_text("dBFS")
    go(page, "Run")
    tick(page, "M.493-alert")
    tick(page, "MSC.514-test-mode")
    page.locator("#contained").check()
    button(page, "Start the run").click()
    page.locator("#status", has_text="distress_button").wait_for(timeout=90_000)
    if "SCREENS" in os.environ:
        look(page, "running")
    page.evaluate("() => document.getElementById('stop').click()")
    expect(page.locator("#status")).to_have_text("Stopped (simulated)")
    expect(page.locator("#run-job")).to_contain_text("stopped It did not finish")
    expect(page.locator("#stopped")).to_contain_text("distress_button set to off")
    expect(page.locator("main .error:visible")).to_have_count(0)
    look(page, "stopped")

    resume = page.locator("#resumable button")
    resume.click()
    expect(page.locator("#resuming")).to_be_visible()
    look(page, "resuming")
    button(page, "Resume without it").click()
    expect(page.locator("#run-results")).to_contain_text("was not confirmed")
    expect(page.locator("#run-job h2").first).to_contain_text("It has finished")
    listed = page.locator("#run-results summary").all_inner_texts()
    assert "--" not in page.locator("main").text_content()
    resume.click()
    button(page, "Yes, resume").click()
    expect(page.locator("#run-job")).to_contain_text("prove that it is idle", use_inner_text=True)
    expect(page.locator("#run-job h2").first).to_contain_text("✓ pass")
    expect(page.locator("#run-job")).not_to_contain_text("was not shown to be idle")
    expect(resume).to_have_count(0)
    assert any("✓ pass" in one for one in listed), listed
    expect(page.locator("#run-results summary .badge")).to_have_text(["✓ pass"] * len(listed))
    look(page, "resumed")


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


main([run, order, campaign, reports, photos, stop, alert, refusals])

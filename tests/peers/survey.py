"""Works a survey on a phone, with its mistakes and repairs. See page.py for the arguments."""

import base64
import datetime
import json
import re
import shutil
import subprocess
from pathlib import Path

from page import PHONE, URL, button, expect, go, look, main, press, reply

HOSTILE = "<img src=x onerror=alert(1)> & Маяк"
PIXEL = base64.b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==")
PHOTO = {"name": "a.png", "mimeType": "image/png", "buffer": PIXEL}
SHIP = {"Name": "EXAMPLE", "MMSI": "235 123 456", "Sea areas": "A1"}
EPIRB = {"Hex ID on its label": "1D643C4800FFBFF", "AIS identity on its label": "974001234"}
USUAL = {"expire": "12/2099", "maintained": datetime.datetime.now(datetime.UTC).date().isoformat()}
TAP_THE_NEXT_YES = """() => new MutationObserver((_, observer) => {
  document.querySelector("#prompt-buttons button").click();
  observer.disconnect();
  window.hasTapped = true;
}).observe(document.getElementById("prompt-buttons"), { childList: true })"""


def field(place, label):
    return place.locator("label", has_text=re.compile(f"^{re.escape(label)}")).locator("input, select").first


def fill(place, entries):
    for label, value in entries.items():
        field(place, label).fill(value)


def add(page, title, entries=None):
    page.locator("#ship-kind").select_option(label=title)
    button(page, "Add a unit").click()
    fill(page.locator("#ship-units > details").last, entries or {})


def save(page):
    press(page, button(page, "Save the form"))
    next_prompt(page)


def open_form(page):
    page.locator("#ship > summary").click()
    return page.locator("#ship-fields")


def start(page, ship, units):
    go(page, "Survey")
    button(page, "Start the survey").click()
    fill(page.locator("#ship-fields"), {**SHIP, **ship})
    for title, entries in units:
        add(page, title, entries)


def next_prompt(page):
    """Its words, or nothing once the checklist is back or the survey has ended."""
    page.locator("#prompt:visible, #checklist:visible, #survey-form:visible").wait_for()
    return page.locator("#prompt-text").inner_text() if page.locator("#prompt").is_visible() else None


def answer_all(page, answers=None):
    """Returns what was asked."""
    asked = []
    while text := next_prompt(page):
        usual = next((name for name in ["Done", "Yes"] if button(page.locator("#prompt"), name).is_visible()), "Skip")
        reply(page, next((said for words, said in {**USUAL, **(answers or {})}.items() if re.search(words, text)), usual))
        asked.append(text)
    return asked


def do(page, name, answers=None):
    press(page, button(page, name))
    return answer_all(page, answers)


def remark(page, note):
    next_prompt(page)
    page.locator("#prompt-note").fill(note)
    page.set_input_files("#prompt-photo", {**PHOTO, "buffer": PIXEL + note.encode()})
    expect(page.locator("#prompt-attached")).to_be_visible()


def item(page, title):
    return page.locator("#items > li", has=page.get_by_text(title, exact=True))


def change(page, title, words, said):
    if not item(page, title).locator("details").evaluate("fold => fold.open"):
        item(page, title).locator("summary").click()
    item(page, title).get_by_role("button", name=re.compile(f"^Change: .*{words}")).click()
    reply(page, said)
    next_prompt(page)


def stop(page):
    button(page, "Stop").click()
    expect(page.locator("#status")).to_contain_text(re.compile("Idle|Stopped"))


def take_up(page, how):
    button(page, how).first.click()
    page.locator("#checklist").wait_for()


def finish(page, verdict, answers=None):
    """Returns the text of the record's first page, and the whole of it in a tab."""
    do(page, "Finish, and write the record", answers)
    expect(page.locator("#survey-job h2").first).to_contain_text(f"{verdict} It has finished")
    printable = page.get_by_role("link", name="Print the record to sign").evaluate("link => link.href")
    pdf = page.request.get(printable).body()
    first = subprocess.run(["pdftotext", "-raw", "-l", "1", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    record = page.context.new_page()
    record.goto(printable.replace(".pdf", ".html"))
    page.bring_to_front()
    return " ".join(first.decode().split()), record.locator("main")


def is_in_view(page, locator):
    box = locator.bounding_box()
    return 0 <= box["y"] and box["y"] + box["height"] <= page.viewport_size["height"]


def folders():
    return sorted(Path("reports").glob("survey-*"))


def repeats(page):
    start(page, {}, [("Radar SART", {}), ("VHF radio", {})])
    save(page)
    do(page, "Test VHF radio", {"forward": "24", "reflected": "0,4"})
    press(page, button(page, "Test Radar SART"))
    remark(page, "No rings at all")
    look(page, "survey-prompt")
    answer_all(page, {"rings": "No"})
    look(page, "survey-checklist")

    press(page, button(page, "Repeat Radar SART"))
    next_prompt(page)
    stop(page)
    look(page, "survey-stopped")
    assert is_in_view(page, button(page, "Resume"))
    take_up(page, "Resume")
    expect(item(page, "Radar SART")).to_contain_text("✗ fail")
    do(page, "Repeat Radar SART", {"rings": "Skip", "expire": "Skip"})
    first, record = finish(page, "✗ fail")
    assert "Deficiencies" in first and "No deficiency" not in record.inner_text()
    look(page, "survey-finished")
    assert is_in_view(page, button(page, "Start the survey"))

    results = folders()[0] / "results.json"
    signed = results.read_bytes()
    take_up(page, "Reopen")
    stop(page)
    take_up(page, "Reopen")
    do(page, "Repeat Radar SART", {"expire": "Skip"})
    stop(page)
    assert results.read_bytes() == signed
    take_up(page, "Resume")
    do(page, "Repeat VHF radio", {"^Select": "Skip"})
    expect(item(page, "Radar SART")).to_contain_text("Put right")
    first, record = finish(page, "✓ pass")
    assert all(words in first for words in ["Found and put right", "No rings at all", "tested again"]), first
    for words in ["1 deficiency was found and put right", "24 W forward and 0.4 W reflected", "2099-12-31"]:
        expect(record).to_contain_text(words)
    expect(record.locator("img")).to_have_count(1)


def answers(page):
    start(page, {"Name": HOSTILE, "Note": "Alongside in rain"}, [("Reserve supply", {"Make and model": HOSTILE})])
    add(page, "Radar SART")
    add(page, "Ship earth station")
    field(page.locator("#ship-fields"), "Photo").set_input_files(PHOTO)
    expect(page.locator("#ship-fields")).to_contain_text("Photo attached", use_inner_text=True)
    page.reload()
    expect(field(page.locator("#ship-fields"), "Name")).to_have_value(HOSTILE)
    save(page)

    # The second tap comes as soon as the next question is there.
    press(page, button(page, "Test Reserve supply"))
    next_prompt(page)
    page.evaluate(TAP_THE_NEXT_YES)
    reply(page, "Yes")
    page.wait_for_function("() => window.hasTapped")
    twin = page.context.new_page()
    twin.goto(URL)
    expect(twin.locator("#prompt-text")).to_contain_text("charger")
    twin.close()
    remark(page, "The charger was locked away")
    reply(page, "Skip")
    answer_all(page)

    press(page, button(page, "Test Radar SART"))
    next_prompt(page)
    reply(page, "Yes")
    page.locator("#prompt-value").fill("01/02/2099")
    page.keyboard.press("Enter")
    expect(page.locator("#prompt-problem")).to_contain_text("could be 1 February")
    reply(page, "01/2020")
    change(page, "Radar SART", "expire", "12/2098")
    expect(item(page, "Radar SART")).to_contain_text("✓ pass")
    change(page, "Reserve supply", "sited", "No")
    expect(item(page, "Reserve supply")).to_contain_text("✗ fail")
    item(page, "Reserve supply").scroll_into_view_if_needed()
    look(page, "survey-answers")

    press(page, button(page, "Finish, and write the record"))
    assert "1 of her 3 items is not done" in next_prompt(page)
    reply(page, "No")
    press(page, button(page, "Skip Ship earth station"))
    button(page, "Say why Ship earth station is skipped").click()
    remark(page, "Ashore for repair")
    reply(page, "Save")
    first, record = finish(page, "✗ fail")
    assert "2020-01-31, which has passed" in first and "entry was corrected" in first, first
    for words in [HOSTILE, "Alongside in rain", "The charger was locked away", "Ashore for repair", "2098-12-31"]:
        expect(record).to_contain_text(words)
    expect(record.locator("img")).to_have_count(3)
    assert "reserve-charger" not in re.sub(r"Attached: \S+", "", record.inner_text())
    assert page.locator("img").count() == 0


def corrections(page):
    wrong = {"MMSI": "974001234", "Sea areas": "A5", "IMO number": "1234568", "Gross tonnage": "400"}
    start(page, wrong, [("EPIRB", EPIRB), ("VHF radio", {}), ("NAVTEX receiver", {"Serial number": "N-1"})])
    button(page, "Save the form").click()
    form = page.locator("#ship-fields")
    for words in ["the AIS identity of an EPIRB", "not a list of sea areas", "not an IMO number"]:
        expect(form).to_contain_text(words)
    expect(field(form, "IMO number")).to_have_value("1234568")
    assert is_in_view(page, form.get_by_text("the AIS identity of an EPIRB"))
    look(page, "survey-form")
    fill(form, {"MMSI": "235 123 465", "Sea areas": "A1", "IMO number": "1234567"})
    save(page)
    do(page, "Test EPIRB")
    expect(item(page, "EPIRB")).to_contain_text("the ship's is 235123465")

    press(page, button(page, "Test VHF radio"))
    next_prompt(page)
    fill(open_form(page), {"MMSI": "235 123 456"})
    button(page, "Save the form").click()
    expect(page.locator("#ship-state")).to_contain_text("when this item ends")
    answer_all(page)
    for title in ["EPIRB", "VHF radio"]:
        expect(item(page, title)).to_contain_text("✓ pass")
    part = folders()[0] / "parts/epirb"
    assert json.loads((part / "evidence/setup.json").read_text())["corrects"] == 1
    assert [shelf.name for shelf in (part / "earlier").iterdir()] == ["1"]

    open_form(page)
    page.locator("#ship-units summary", has_text="N-1").click()
    button(page, "Remove NAVTEX receiver").click()
    add(page, "Radar SART")
    button(page, "Finish, and write the record").click()
    expect(page.locator("#ship-problem")).to_contain_text("Save the form")
    save(page)
    do(page, "Test Radar SART")
    expect(page.locator("#carriage")).to_contain_text("Portable VHF: she needs 2, and has 0")
    assert "SART" not in page.locator("#carriage").inner_text()
    page.locator("#carriage").scroll_into_view_if_needed()
    look(page, "survey-carriage")
    first, record = finish(page, "✗ fail", {"^Portable": "Yes", "^Class A": "Skip", "deficiency": "No"})
    assert all(words in first for words in ["Portable VHF: she needs 2", "entry was corrected", "To be confirmed"]), first
    expect(record.locator("tr", has_text="235123465").last).to_be_visible()
    expect(record).to_contain_text("The stored signals were judged again")


def next_year(page):
    start(page, {"Call sign": "ZZZZ9"}, [("Radar SART", {"Serial number": "R-1"}), ("Ship earth station", {})])
    save(page)
    do(page, "Test Radar SART", {"expire": "01/2020"})
    do(page, "Test Ship earth station")
    finish(page, "✗ fail")
    for path in folders()[0].glob("parts/*/results.json"):
        run = json.loads(path.read_text())
        run["heading"]["started"] = "2024-05-01T10:00:00Z"
        path.write_text(json.dumps(run))
    take_up(page, "Reopen")
    expect(page.locator("#survey-warnings")).to_contain_text("began on 2024-05-01")
    expect(button(page, "Repeat Radar SART")).to_have_count(0)
    first, _ = finish(page, "✗ fail")
    assert "2024-05-01" in first and USUAL["maintained"] not in first, first

    expect(page.locator("#survey-from option").last).to_contain_text("2024-05-01")
    page.locator("#survey-from").select_option(index=1)
    button(page, "Start the survey").click()
    form = page.locator("#ship-fields")
    expect(field(form, "Call sign")).to_have_value("ZZZZ9")
    expect(page.locator("#last-survey")).to_contain_text("2020-01-31, Radar SART: radar SART battery")
    expect(page.locator("#last-survey")).to_contain_text("which has passed")
    look(page, "survey-next-year")
    fill(form, {"MMSI": "244123456"})
    save(page)
    expect(page.locator("#survey-warnings")).to_contain_text("may be another ship's")
    fill(open_form(page), {"MMSI": "235123456", "Flag": "Norway"})
    save(page)
    expect(page.locator("#survey-warnings")).to_be_empty()
    do(page, "Test Radar SART")
    _, record = finish(page, "– not-run")
    expect(record.locator("tr", has_text="radar SART battery, due")).to_contain_text(re.compile("2020-01-31.*2099-12-31"))
    expect(record.locator("tr", has_text="Flag").last).to_contain_text("Norway")


def served(page):
    """The radio is 2 kHz off in served.yaml, and sound in repaired.yaml."""
    start(page, {"Call sign": "ZZZZ9"}, [("Portable VHF", {}), ("AIS-SART", {"AIS identity on its label": "970004321"})])
    save(page)
    press(page, button(page, "Test Portable VHF"))
    assert "Key for 5 s" in next_prompt(page)
    look(page, "survey-keying")
    answer_all(page)
    expect(item(page, "Portable VHF")).to_contain_text(re.compile("✗ fail.*Carrier frequency"))
    stop(page)
    shutil.copy("repaired.yaml", "served.yaml")
    take_up(page, "Resume")
    do(page, "Repeat Portable VHF", {"expire": "Skip"})
    asked = do(page, "Test AIS-SART")
    assert sum("self-test" in text for text in asked) == 1, asked
    first, _ = finish(page, "✓ pass")
    assert all(words in first for words in ["Found and put right", "Carrier frequency", "tested again"]), first


main([repeats, answers, corrections, next_year, served], PHONE)

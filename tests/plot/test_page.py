"""The HTML chart, in a real browser if the machine has one."""

import shutil

import pytest

import pgomea
from pgomea import plot

NAMES = ["<b>A</b> &amp; $x$", "</script><script>alert(1)</script>", "{{plotly}}"]
SHOP = pgomea.Instance(
    [[2, 6], [3, 5], [4, 4]],
    "<i>week</i>",
    NAMES,
    ["Saw <br>", "Paint"],
    due=[9, 9, 30],
    downtime=[("Paint", None, 10, 11)],
    details={"Customer": ["<img src=x onerror=alert(2)>", "B", "C"]},
    calendar=pgomea.Calendar("2027-01-04 08:00", "hours", "Mon-Fri 08:00-16:00"),
)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    path = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if path is None:
        pytest.skip("it needs Chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, tmp_path):
    old = pgomea.Schedule(SHOP, range(3))
    result = pgomea.plan(SHOP, previous=old, now=1, freeze=2, move_cost=1e6, max_evaluations=50)
    plot.gantt_html(result, path := tmp_path / "plan.html")
    opened, troubles = browser.new_context(offline=True).new_page(), []
    for event in "pageerror", "dialog", "requestfailed":
        opened.on(event, lambda trouble: troubles.append(trouble))
    opened.goto(path.as_uri())
    opened.wait_for_selector("#key span")
    yield opened
    opened.close()
    assert troubles == []


def middle_of_bar(page, at):
    box = page.locator(".trace.bars").first.locator(".point path").nth(at).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_users_text_stays_text(page):
    assert page.inner_text("h1").startswith("<i>week</i>: done by")
    assert page.locator(".ytick text").all_text_contents() == ["Saw <br>", "Paint"]
    assert set(page.locator(".bartext").all_text_contents()) == set(NAMES)
    assert NAMES[1] in page.inner_text("#tables")
    page.mouse.move(*middle_of_bar(page, 0))
    details = page.locator(".hovertext").text_content()
    assert all(x in details for x in (NAMES[0], "Customer: <img src=x", "Start: 2027-01-04 08:00"))


def test_it_shows_downtime_kept_work_and_the_summary(page):
    key = page.locator("#key span").all_text_contents()
    assert key == ["Started", "Frozen", "Not working", "Late order"]
    assert "it waits longest for Paint" in page.inner_text("#tables")


def test_a_click_follows_an_order(page):
    page.mouse.click(*middle_of_bar(page, 2))
    page.wait_for_selector(".scatterlayer path.js-line", state="attached")
    assert page.input_value("#follow") == NAMES[1]
    assert page.evaluate("() => chart.data[0].marker.opacity") == [0.2, 0.2, 1, 1, 0.2, 0.2]


def test_a_drag_zooms_and_gives_finer_times(page):
    before = page.locator(".xtick text").all_text_contents()
    assert before[0] == "08:00Mon2027-01-04"
    x, y = middle_of_bar(page, 0)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 150, y, steps=5)
    page.mouse.up()
    page.locator(".xtick text", has_text="09:30").wait_for()
    assert page.evaluate("() => chart.layout.xaxis.range[1]") < 5

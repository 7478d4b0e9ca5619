"""Results, studies and the look of the editor's page."""

import csv
import re

import pytest
from editing import BANK, BLOCK, ENDLESS, block_for, eventually
from playwright.sync_api import expect

import fela
from fela.app.gallery import examples

SAFE_BLOCK = block_for("safety")
MARKUP = "<img src=x class=planted>"
STAGED = f"""{SAFE_BLOCK}
design.target = 2
stages = [{{ name = "light" }}, {{ name = "heavy", set = {{ "loads.0.value" = 8 }} }}]
"""


def bracket(editor, state):
    return editor.page.locator(f".bracket[data-state='{state}']")


def numbers(words):
    return [float(each) for each in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", words.replace("−", "-"))]


def value_at(editor, point, view, quantity=None):
    """What is read under the pointer, once a view of the latest result is on show."""
    script = """async (part) => {
        const { view, result } = (await import("./state.js")).state;
        return view?.result === result && view[part];
    }"""

    def choose(label, part, choice):
        if eventually(lambda: editor.page.evaluate(script, part)) != choice:
            editor.field(label).select_option(choice)
            eventually(lambda: editor.page.evaluate(script, part) == choice)
        editor.frames()

    choose("View", "name", view)
    if quantity:
        choose("Quantity", "quantity", quantity)
    editor.page.mouse.move(*editor.pixel(*point))
    editor.frames()
    return numbers(editor.page.locator("#readout").text_content())[2]


def start_study(editor, kind, **typed):
    editor.tab("Studies")
    editor.field("Study").select_option(kind)
    editor.frames()
    for label, text in typed.items():
        editor.field(label).fill(text)
    editor.button("Run").click()


def finished_job(editor):
    job = editor.page.locator(".job:not([data-state=working])")
    assert job.get_attribute("data-state") == "done", job.inner_text()
    return job


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def overflowing(editor):
    """The parts of the page that are wider than their place, or run off the screen."""
    editor.frames()
    return editor.page.evaluate("""() => {
        const parts = "html, header, main, aside, nav, dialog, .panel, .parts, .toolbar, .bracket, .viewbar";
        function over(part) {
            const { right, bottom } = part.getBoundingClientRect();
            const off = right > innerWidth || (bottom > innerHeight && !part.matches(".start"));
            return off || part.scrollWidth > part.clientWidth + 1;
        }
        return [...document.querySelectorAll(parts)].filter(over).map((it) => it.cloneNode().outerHTML);
    }""")


def test_bounds_so_far_are_kept_by_stop_and_an_edit_takes_over_from_a_long_solve(editor):
    exact = fela.solve(fela.load(editor.server.open(BANK)))
    editor.open(ENDLESS, solves=True)
    so_far = bracket(editor, "so far").locator("strong", has_text="–")
    lower, upper = numbers(so_far.inner_text())
    assert lower <= exact.upper and exact.lower <= upper
    editor.button("Stop").click()
    expect(editor.page.locator(".doing")).to_have_text("Stopped")
    expect(so_far).to_be_visible()
    editor.tab("Results")
    expect(editor.button("Save result and report")).to_be_disabled()
    editor.button("Solve").click()
    expect(editor.page.locator(".doing")).to_have_text(re.compile("^(?!Reading).*…"))
    editor.select("Analysis")
    editor.type("analysis.gap", "0.3")
    lower, upper = editor.solved()
    assert lower <= exact.lower <= exact.upper <= upper
    assert [lower, upper] == pytest.approx([exact.lower, exact.upper], abs=0.011)


def test_a_result_is_out_of_date_from_the_start_of_a_change_until_it_is_solved(editor):
    editor.open(BLOCK)
    editor.button("Solve").click()
    assert editor.solved() == pytest.approx([5, 5], rel=0.05)
    editor.drag((1, 0), (0.8, 0), release=False)
    expect(bracket(editor, "stale")).to_contain_text("Out of date")
    editor.page.keyboard.press("Escape")
    editor.page.mouse.up()
    expect(bracket(editor, "final")).to_be_visible()
    editor.select("clay")
    editor.type("materials.clay.cohesion", "7")
    expect(editor.page.locator(".doing")).to_have_text("Not solved")
    expect(bracket(editor, "stale")).to_be_visible()
    expect(editor.page.locator(".caption")).to_contain_text("Out of date")
    editor.tab("Results")
    expect(editor.button("Save result and report")).to_be_disabled()
    editor.field("Solve after each edit").click()
    assert editor.solved() == pytest.approx([7, 7], rel=0.05)


def test_the_mechanism_and_stress_of_a_crushed_block_are_read_under_the_pointer(editor):
    editor.open(BLOCK, solves=True)
    editor.solved()
    assert value_at(editor, (0.4, 0.7), "stress", "utilisation") == pytest.approx(1, abs=0.02)
    assert abs(value_at(editor, (0.4, 0.98), "stress", "stress_yy")) == pytest.approx(10, rel=0.02)
    corner, top = (value_at(editor, at, "mechanism", "speed") for at in ((0.03, 0.02), (0.9, 0.95)))
    assert corner < 0.3 * top


def test_water_and_strength_are_read_under_the_pointer(editor):
    wet_clay = """
[[section.layers]]
material = "clay"
top = -4

[materials.clay]
model = "shansep"
strength_ratio = 0.5
exponent = 0.8
pop = 0
unit_weight = 20

[water]
unit_weight = 10
table = [[0, 0], [40, 0]]
"""
    editor.open(BANK + wet_clay, solves=True)
    editor.solved()
    assert value_at(editor, (32, -2), "water") == pytest.approx(20, abs=1)
    # Under the crest, σ′ is 11 m of soil less 6 m of water.
    assert value_at(editor, (32, -6), "strength") == pytest.approx(0.5 * (220 - 60), rel=0.02)


def test_the_residual_stress_of_a_block_is_in_balance_with_no_load(editor):
    editor.open(block_for("shakedown"), solves=True)
    editor.solved()
    assert value_at(editor, (0.4, 0.99), "residual", "residual_yy") == pytest.approx(0, abs=0.1)


def test_the_moment_in_a_wall_is_read_under_the_pointer(editor):
    """Its free length is a cantilever, and it fails with a hinge where it enters the strong ground."""
    text = """\
format = 1
analysis = { type = "limit", gap = 0.3 }
materials.rock = { cohesion = 1000 }
regions = [{ material = "rock", polygon = [[-2, -3], [2, -3], [2, 0], [-2, 0]] }]
supports = [{ type = "fixed", path = [[-2, 0], [-2, -3], [2, -3], [2, 0]] }]
walls = [{ name = "post", path = [[0, -2], [0, 2]], plastic_moment = 10 }]
loads = [{ type = "point", wall = "post", level = 2, force = [1, 0] }]
"""
    editor.open(text, solves=True)
    lower, upper = editor.solved()
    assert lower <= 5 <= upper
    assert abs(value_at(editor, (0, 1), "members", "moment")) == pytest.approx(lower, rel=0.03)
    assert abs(value_at(editor, (0, 1), "members", "shear")) == pytest.approx(lower, rel=0.03)


def test_each_situation_has_its_verdict_and_leads_to_its_stage(editor):
    editor.open(STAGED, solves=True)
    assert editor.solved() == pytest.approx([1.25, 1.25], rel=0.05)
    expect(editor.field("The stage on show")).to_have_value("1")
    editor.tab("Results")
    expect(editor.page.locator(".situation b")).to_have_text(["light", "heavy"])
    expect(editor.page.locator(".situation .verdict")).to_have_text(["Stands", "Falls"])
    editor.page.locator(".situation").first.click()
    expect(editor.field("The stage on show")).to_have_value("0")
    expect(editor.page.locator(".caption")).not_to_contain_text("no result")
    assert abs(value_at(editor, (0.4, 0.98), "stress", "stress_yy")) == pytest.approx(2, rel=0.05)


def test_a_sweep_can_be_stopped_and_another_run(editor):
    editor.open(ENDLESS)
    start_study(editor, "sweep", Key="materials.soil.cohesion", Values="10, 12")
    editor.button("Stop the job").click()
    expect(editor.page.locator(".job")).to_have_attribute("data-state", "stopped")
    path = editor.open(BLOCK)
    start_study(editor, "sweep", Key="materials.clay.cohesion", Values="3, 4")
    table = finished_job(editor).get_by_role("link").inner_text()
    rows = rows_of(path.parent / table)
    assert [float(row[end]) for row in rows for end in ("lower", "upper")] == pytest.approx(
        [3, 3, 4, 4], rel=0.05
    )
    eventually(lambda: editor.page.locator(".job img").evaluate("image => image.naturalWidth"))


def test_a_saved_result_passes_its_check_and_its_report_can_be_opened(editor):
    requested = []
    editor.page.on("request", record := lambda request: requested.append(request.url))
    editor.page.reload()
    path = editor.open(BLOCK, solves=True)
    editor.solved()
    editor.tab("Results")
    editor.button("Mechanism").click()
    eventually(lambda: editor.page.locator("dialog img").evaluate("image => image.naturalWidth"))
    editor.button("Close").click()
    editor.button("Save result and report").click()
    job = finished_job(editor)
    expect(job).to_contain_text("It passes its check.")
    assert fela.check_result(path.with_suffix(".result")) == []
    with editor.page.expect_popup() as report:
        job.get_by_role("link").click()
    expect(report.value.locator("h1")).to_be_visible()
    report.value.close()
    editor.page.remove_listener("request", record)
    assert requested
    assert [url for url in requested if not url.startswith(editor.server.address)] == []


def test_a_design_search_offers_the_value_that_is_proved_to_stand(editor):
    editor.open(SAFE_BLOCK)
    start_study(editor, "design", Key="materials.clay.cohesion", From="0.5", To="3", Tolerance="0.1")
    use = finished_job(editor).get_by_role("button", name="Use")
    (stands,) = numbers(use.inner_text())
    assert 1 <= stands <= 1.2
    use.click()
    assert editor.data["materials"]["clay"] == {"cohesion": stands}
    expect(editor.page.locator(".job")).to_contain_text("Out of date")


def test_a_reliability_study_names_a_mistake_and_then_runs(editor):
    path = editor.open(SAFE_BLOCK + 'random = [{ key = "materials.clay.cohesion", cov = 0.1 }]\n')
    start_study(editor, "reliability", Samples="a few")
    expect(editor.page.locator(".job .fault")).to_contain_text("expected a whole number, not 'a few'")
    start_study(editor, "reliability", Samples="4")
    expect(editor.page.locator(".job .fault")).to_be_hidden()
    table = finished_job(editor).get_by_role("link", name=".csv").inner_text()
    assert len(rows_of(path.parent / table)) == 4


def test_markup_in_titles_names_warnings_and_file_names_stays_text(editor):
    text = BLOCK.replace("materials.clay", f'materials."{MARKUP}"').replace('"clay"', f'"{MARKUP}"')
    text += f'stages = [{{ name = "{MARKUP} first", set = {{ "materials.{MARKUP}.cohesion" = 6 }} }}]\n'
    editor.open(f'title = "{MARKUP}"\n{text}', solves=True)
    editor.solved()
    editor.select(MARKUP)
    expect(editor.field("The material's name")).to_have_value(MARKUP)
    editor.page.get_by_role("button", name="warning").click()
    expect(editor.page.locator("p.warning").first).to_contain_text(MARKUP)
    editor.button("Save as…").click()
    editor.type("File name", MARKUP)
    expect(editor.page.locator("h1")).to_have_text(f"{MARKUP}.toml")
    assert editor.page.locator(".planted").count() == 0
    editor.select("Analysis")
    editor.type("analysis.gap", MARKUP)
    expect(editor.page.locator(".faults")).to_contain_text(MARKUP)
    assert editor.page.locator(".planted").count() == 0
    editor.button("Open…").click()
    expect(editor.page.locator(".file", has_text=MARKUP)).to_be_visible()
    assert editor.page.locator(".planted").count() == 0


def test_nothing_overflows_a_laptops_screen(editor):
    editor.open(STAGED.replace("heavy", "a stage with a long name, " * 2 + "and more"), solves=True)
    editor.solved()
    for tab in "Text", "Results", "Studies", "Properties":
        editor.tab(tab)
        assert not overflowing(editor), tab
    editor.open(examples()["quay-wall"])
    for entry in editor.page.locator(".outline .part, .outline .entry").all():
        entry.dispatch_event("click")
        assert not overflowing(editor), entry.inner_text()
    editor.button("Help").click()
    assert not overflowing(editor)
    editor.button("Close").click()
    editor.button("Open…").click()
    expect(editor.page.locator(".card")).to_have_count(len(examples()))
    assert not overflowing(editor)
    editor.field("Search the examples").fill("vertical-cut")
    editor.page.locator(".card[data-example=vertical-cut]").click()
    expect(editor.page.locator("h1")).to_have_text("vertical-cut.toml")
    assert editor.text == examples()["vertical-cut"]

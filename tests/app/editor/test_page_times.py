"""A problem with times in the editor's page."""

from editing import eventually
from playwright.sync_api import expect

from fela.app.gallery import examples


def test_the_slider_shows_each_time_and_a_series_is_a_table(editor):
    text = (
        examples()["drawdown"].replace('{ end = "=2 * days" }', "[0, 10]").replace("gap = 0.02", "gap = 0.3")
    )
    editor.open(text, solves=True)
    editor.solved()
    editor.field("View").select_option("water")
    caption = editor.page.locator(".viewbar .caption")
    expect(caption).to_have_text("Seepage at time 10")
    editor.field("The time on show").fill("0")
    expect(caption).to_have_text("Seepage at time 0")
    editor.tab("Results")
    expect(editor.button("Time")).to_be_visible()

    editor.server.do("set-solving", solves=False)
    editor.select("head (0)")
    editor.type("seepage.boundaries.0.value.1.1", "2")
    assert eventually(lambda: editor.data["seepage"]["boundaries"][0]["value"] == [[0, 8], ["=days", 2]])

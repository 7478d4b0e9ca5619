"""A solid in the editor's page."""

import pytest
from editing import BLOCK, eventually

SOLID = BLOCK.replace("gap = 0.3", "refine = false, degree = 1").replace("size = 1", "size = 5")
SOLID += 'solid = { width = 2, ends = ["roller", "free"] }\n'


def test_a_solid_is_solved_read_on_a_cut_and_reshaped_in_plan(editor):
    editor.open(SOLID, solves=True)
    assert editor.solved() == pytest.approx([5, 5], rel=0.02)
    editor.field("Cut at z").wait_for()
    editor.field("View").select_option("stress")
    editor.type("Cut at z", "1.5")

    def reading(point):
        editor.page.mouse.move(*editor.pixel(*point))
        editor.frames()
        words = editor.page.locator("#readout").text_content().split()
        return words[4:] and float(words[4]) == pytest.approx(1, abs=0.02) and words[0] + words[2]

    editor.page.locator(".viewbar[data-view=stress]").wait_for()
    assert eventually(lambda: reading((0.5, 0.5))) == "xy"
    editor.tool("Plan")
    assert eventually(lambda: reading((0.5, 1.7))) == "xz"

    editor.server.do("set-solving", solves=False)
    editor.select("pressure (0)")
    editor.tool("Across")
    editor.click((0.5, 1.5), (0.5, 0.5))
    editor.drag((0.5, 0.5), (0.5, 0.8))
    editor.drag((1, 2), (1, 1.8))
    editor.tool("Load")
    editor.click((0.2, 0.2), (0.8, 0.2), (0.8, 0.6), (0.2, 0.2))
    editor.field("loads.1.type").select_option("footing")
    editor.type("loads.1.force.2", "3")
    editor.type("loads.1.moment.0", "4")
    editor.drag((0.8, 0.6), (0.6, 0.6))
    data = editor.data
    assert (data["solid"]["width"], data["loads"][0]["across"]) == (1.8, [0.8, 1.5])
    plan = [[0.2, 0.2], [0.8, 0.2], [0.6, 0.6]]
    assert data["loads"][1] == {
        "name": "load",
        "type": "footing",
        "plan": plan,
        "force": [0, 0, 3],
        "moment": [4, 0, 0],
    }

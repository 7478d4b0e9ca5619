"""Drawing, forms, text and files in the editor's page, with nothing being solved."""

import json
import tomllib

import ezdxf
import pytest
import stix_samples
import tomli_w
from editing import BANK, SURFACE, Editor, Server, eventually
from playwright.sync_api import expect

from fela.app.importers.stix import read_stix
from fela.problem.schema import schema

WALLED = BANK + '\n[[walls]]\nname = "sheet"\npath = [[30, -4], [30, 5]]\n'
FILLED = BANK + '\n[[regions]]\nname = "fill"\nmaterial = "soil"\npolygon = [[15, 0], [25, 5], [15, 5]]\n'
SURVEY = b"x,y\r\n0,0\r\n15,0\r\n25,5\r\n40,5\r\n"
TEXT = "The problem file"


def surface(editor):
    return editor.data["section"]["surface"]


def press(editor, *keys):
    for key in keys:
        editor.page.keyboard.press(key)
        editor.frames()


def camera(editor):
    editor.frames()
    return json.loads(editor.canvas.get_attribute("data-camera"))


def colour_at(editor, x, y):
    (left, top), box = editor.pixel(x, y), editor.canvas.bounding_box()
    script = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return tuple(editor.canvas.evaluate(script, [left - box["x"], top - box["y"]])[:3])


def set_cohesion(editor, text):
    editor.select("soil")
    editor.type("materials.soil.cohesion", text)
    return BANK.replace("cohesion = 10", f"cohesion = {text}")


def test_each_tool_adds_what_was_drawn_and_nothing_else(editor):
    editor.open(BANK)
    drawn = {
        "Surface": [[0, 0], [12, 0], [24, 4], [40, 4]],
        # It is drawn before any list of faults can cover the base.
        "Support": [[0, -8], [40, -8]],
        "Layer": [[2, -5], [38, -6]],
        "Region": [[4, -1], [8, -1], [8, -3]],
        "Water": [[1, -2], [39, 1]],
        "Wall": [[30, -3], [30, 4]],
        "Tie": [[30, 2], [33, -1]],
        "Nail": [[18, 2], [26, -2]],
        "Joint": [[34, 4], [35, -1]],
        "Load": [[38, 4], [32, 4]],
    }
    for tool, points in drawn.items():
        editor.tool(tool)
        editor.click(*points)
        press(editor, "Enter")
    expected = tomllib.loads(BANK)
    expected["section"]["surface"] = drawn["Surface"]
    expected["section"]["layers"].append({"material": "soil", "top": drawn["Layer"]})
    assert editor.data == expected | {
        "regions": [{"name": "region", "material": "soil", "polygon": drawn["Region"]}],
        "water": {"unit_weight": 9.81, "table": drawn["Water"]},
        "walls": [{"name": "wall", "path": drawn["Wall"]}],
        "ties": [{"name": "tie", "wall": "wall", "level": 2, "angle": -45}],
        "reinforcements": [{"name": "nail", "type": "nail", "path": drawn["Nail"]}],
        "joints": [{"name": "joint", "path": drawn["Joint"]}],
        "supports": [{"type": "fixed", "path": drawn["Support"]}],
        "loads": [{"name": "load", "type": "pressure", "between": [32, 38]}],
    }


def test_a_click_snaps_to_a_point_a_line_or_the_grid_unless_snapping_is_off(editor):
    editor.open(BANK.replace("[25, 5], [40, 5]", "[25, 4], [40.123, 4.567]"))
    editor.tool("Joint")
    editor.click((39.9, 4.4), (18.05, 1.35), (10.1, -3.9))
    editor.tool("Snap")
    editor.click((5.2, -6.2))
    editor.button("Done").click()
    *snapped, free = editor.data["joints"][0]["path"]
    assert snapped == [[40.123, 4.567], [18, 1.2], [10, -4]]
    assert free == pytest.approx([5.2, -6.2], abs=0.11)


def test_points_can_be_typed_and_a_mistyped_one_is_kept_to_mend(editor):
    editor.open(BANK)
    editor.tool("Region")
    for typed in "1.1, -2", "@0.2, 0", "9 9", "1,5, 2,5":
        editor.type("Type a point", typed)
    expect(editor.page.locator(".notice")).to_contain_text("decimal points")
    expect(editor.field("Type a point")).to_have_value("1,5, 2,5")
    editor.canvas.press("Backspace")
    editor.type("Type a point", "@0; −1e0")
    editor.type("Type a point", "")
    assert editor.data["regions"][0]["polygon"] == [[1.1, -2], [1.3, -2], [1.3, -3]]


def test_a_drag_changes_only_its_numbers_and_is_one_step_to_undo_and_redo(editor):
    editor.open(BANK)
    editor.drag((25, 5), (28, 3))
    moved = BANK.replace("[25, 5]", "[28, 3]")
    assert editor.text == moved
    editor.button("Undo").click()
    assert editor.text == BANK
    expect(editor.button("Undo")).to_be_disabled()
    press(editor, "Control+Shift+Z")
    assert editor.text == moved
    editor.drag((15, 0), (12, -2), release=False)
    press(editor, "Escape")
    editor.page.mouse.up()
    assert editor.text == moved


def test_joined_points_follow_a_drag_unless_alt_is_held(editor):
    editor.open(FILLED)
    editor.drag((25, 5), (27, 4))
    moved = FILLED.replace("[25, 5]", "[27, 4]")
    assert editor.text == moved
    editor.select("fill")
    editor.page.keyboard.down("Alt")
    editor.drag((15, 0), (11, 2))
    editor.page.keyboard.up("Alt")
    assert editor.text == moved.replace("polygon = [[15, 0]", "polygon = [[11, 2]")


def test_a_drag_moves_a_bare_parameter_and_leaves_any_other_formula(editor):
    text = BANK.replace("[25, 5], [40, 5]", '["=15 + 2 * h", "=h"], [40, "=h"]') + "\n[parameters]\nh = 5\n"
    editor.open(text)
    editor.drag((25, 5), (29, 3))
    assert editor.text == text.replace("h = 5", "h = 3")
    expect(editor.page.locator(".notice")).to_contain_text("x is =15 + 2 * h")


def test_a_point_is_added_and_deleted_in_each_shape_that_shares_its_side(editor):
    editor.open(FILLED)
    editor.page.mouse.dblclick(*editor.pixel(17, 1))
    assert editor.text == FILLED.replace("[15, 0], [25, 5]", "[15, 0], [17, 1], [25, 5]")
    press(editor, "Delete")
    assert editor.text == FILLED
    editor.click((15, 5))
    press(editor, "Delete")
    expect(editor.page.locator(".notice")).to_contain_text("no point to spare")
    editor.button("Delete").click()
    assert editor.data == tomllib.loads(BANK)


def test_panning_and_zooming_keep_the_point_under_the_pointer(editor):
    editor.open(BANK)
    whole, held = camera(editor), editor.pixel(30, -3)
    editor.drag((20, -4), (30, -3))
    assert editor.pixel(20, -4) == pytest.approx(held, abs=1.5)
    editor.page.mouse.wheel(0, -300)
    eventually(lambda: camera(editor)["scale"] > 1.5 * whole["scale"])
    assert editor.pixel(20, -4) == pytest.approx(held, abs=3)
    editor.button("Fit").click()
    assert camera(editor) == whole
    assert editor.text == BANK


def test_the_keyboard_alone_can_move_add_and_draw_points(editor):
    editor.open(BANK)
    editor.page.get_by_role("toolbar").get_by_role("button", name="Snap").focus()
    press(editor, "Tab")
    expect(editor.canvas).to_be_focused()
    press(editor, "n", "n", "Shift+ArrowLeft", "ArrowUp", "a")
    assert surface(editor) == [[0, 0], [10, 0.5], [17.5, 2.75], [25, 5], [40, 5]]
    press(editor, "Shift+Tab", "Shift+Tab", "Enter")
    editor.page.keyboard.type("30, 5\n@4, 0\n")
    assert editor.data["loads"] == [{"name": "load", "type": "pressure", "between": [30, 34]}]


def test_the_table_of_coordinates_takes_typing_and_rows_from_a_spreadsheet(editor):
    editor.open(BANK)
    editor.select("Section")
    editor.type("section.surface.2.1", "4.25")
    editor.button("Add point").click()
    editor.button("Delete point 0").click()
    assert surface(editor) == [[15, 0], [25, 4.25], [32.5, 4.625], [40, 5]]
    editor.paste(editor.field("section.surface.2.0"), "30\t6\r\n45\t6.5\r\n50\t7\r\n")
    expect(editor.page.locator(".notice")).to_contain_text("3 points were pasted.")
    assert surface(editor) == [[15, 0], [25, 4.25], [30, 6], [45, 6.5], [50, 7]]
    editor.paste(editor.field("Paste rows in place of section.surface"), "0\t1\n9\t2\n")
    expect(editor.page.locator(".notice")).to_contain_text("2 points were pasted")
    assert editor.text == BANK.replace(SURFACE, "[[0, 1], [9, 2]]")


def test_a_dropped_survey_is_named_in_the_file_and_a_drag_leaves_it_unchanged(editor):
    editor.open(BANK.replace("[25, 5]", "[20, 2]"))
    editor.drop("survey.csv", SURVEY)
    editor.button("The ground's surface").click()
    assert editor.text == BANK.replace(SURFACE, '"survey.csv"')
    editor.page.locator("p.read").wait_for()
    editor.drag((25, 5), (27, 4))
    assert editor.text == BANK.replace("[25, 5]", "[27, 4]")
    assert (editor.server.folder / "survey.csv").read_bytes() == SURVEY


def test_a_dropped_drawing_becomes_regions_and_lines(editor, tmp_path):
    drawing = ezdxf.new()
    space, clay, line = drawing.modelspace(), [(0, 0), (20, 0), (20, 6), (0, 6)], [[0, 0], [20, 0]]
    space.add_lwpolyline(clay, close=True, dxfattribs={"layer": "clay"})
    space.add_lwpolyline(line, dxfattribs={"layer": "base"})
    drawing.saveas(tmp_path / "site.dxf")
    editor.open(BANK)
    editor.drop("site.dxf", (tmp_path / "site.dxf").read_bytes())
    editor.page.get_by_label("The lines of base are").select_option("a fixed support")
    editor.button("Open").click()
    expect(editor.page.locator("h1")).to_have_text("site.toml")
    data = editor.data
    (region,) = data["regions"]
    assert (region["material"], sorted(map(tuple, region["polygon"]))) == ("clay", sorted(clay))
    assert data["materials"] == {"clay": {"unit_weight": "", "cohesion": "", "friction_angle": ""}}
    assert data["supports"] == [{"type": "fixed", "path": line}]
    assert "section" not in data


def test_a_dropped_stix_file_opens_as_it_would_be_imported(editor, tmp_path):
    path = stix_samples.saved(tmp_path, stix_samples.members())
    editor.open(BANK)
    editor.drop(path.name, path.read_bytes())
    editor.page.locator(".choices button").click()
    expect(editor.field(TEXT)).to_have_value(read_stix(path).text)


def sample(node, key, tables, described):
    """A value with one of each of these tables that it can hold. Their keys are put in `described`."""
    if "$ref" in node:
        node = tables.pop(node["$ref"].rpartition("/")[2], {})
    if "properties" in node:
        tags = {
            name: each["const"]
            for name, each in node["properties"].items()
            if name in ("type", "model") and "const" in each
        }
        keys = {name: each for name, each in node["properties"].items() if "const" not in each}
        described |= {".".join([*key, name]): each["description"] for name, each in keys.items()}
        inner = {name: sample(each, [*key, name], tables, described) for name, each in keys.items()}
        return tags | {name: value for name, value in inner.items() if value is not None}
    if "anyOf" in node:
        values = (sample(each, key, tables, described) for each in node["anyOf"])
        return next((value for value in values if value is not None), None)
    if not isinstance(entry := node.get("items") or node.get("additionalProperties"), dict):
        return None
    kinds = enumerate(entry.get("oneOf", [entry]))
    values = {str(at): sample(each, [*key, str(at)], tables, described) for at, each in kinds}
    return None if None in values.values() else list(values.values()) if "items" in node else values


def test_every_key_of_the_schema_has_a_field_with_its_description(editor):
    whole, described = schema(), {}
    tables = dict(whole["$defs"])
    editor.open(tomli_w.dumps(sample(whole, [], tables, described) | {"format": 1}))
    assert not tables
    shown = editor.page.evaluate("""async () => {
        const shown = {};
        for (const entry of document.querySelectorAll(".outline .part, .outline .entry")) {
            entry.click();
            await new Promise(requestAnimationFrame);
            shown[entry.title.toLowerCase().replaceAll(" ", "_")] ??= "listed";
            for (const field of document.querySelectorAll(".field:has(.control :is(input, select, button))"))
                shown[field.dataset.key] = field.querySelector(":scope > .about")?.textContent;
        }
        return shown;
    }""")
    missing = {
        key for key, words in described.items() if shown.get(key) not in (words.replace("`", ""), "listed")
    }
    assert not missing


def test_a_form_writes_numbers_formulas_choices_names_and_colours(editor):
    editor.open(BANK + "\n[parameters]\nc = 4\n")
    typed = set_cohesion(editor, "12.5")
    assert editor.text == typed + "\n[parameters]\nc = 4\n"
    editor.type("materials.soil.friction_angle", "=8 * c")
    expect(editor.field("materials.soil.friction_angle")).to_have_attribute("title", "=8 * c is 32")
    editor.type("materials.soil.cohesion", "")
    editor.field("Choose a colour").fill("#3366cc")
    editor.type("The material's name", "stiff clay")
    editor.select("Analysis")
    editor.field("analysis.type").select_option("limit")
    editor.field("analysis.multiply").select_option("gravity")
    data = editor.data
    assert data["analysis"] == {"type": "limit", "gap": 0.3, "multiply": "gravity"}
    assert data["materials"] == {
        "stiff clay": {"friction_angle": "=8 * c", "unit_weight": 20, "colour": "#3366cc"}
    }
    assert data["section"]["layers"] == [{"material": "stiff clay"}]
    eventually(lambda: colour_at(editor, 22, -3) == (0x33, 0x66, 0xCC))


def test_a_slide_is_one_step_to_undo(editor):
    editor.open(text := BANK + "\n[parameters]\nc = 6\n")
    editor.select("Parameters")
    box = editor.field("Slide c").bounding_box()
    mouse, middle = editor.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + box["width"] / 2, middle)
    mouse.down()
    values = []
    for share in 0.7, 0.85, 1:
        mouse.move(box["x"] + share * box["width"], middle)
        values.append(editor.data["parameters"]["c"])
    mouse.up()
    assert 6 < values[0] < values[1] < values[2] == 8
    editor.button("Undo").click()
    assert editor.text == text


def test_the_drawing_follows_the_stage_and_a_drag_edits_what_that_stage_sets(editor):
    text = FILLED + (
        "\n[water]\nunit_weight = 10\ntable = [[0, -6], [40, -6]]\n"
        '\n[[stages]]\nname = "before"\n'
        '\n[[stages]]\nname = "after"\nadd = ["fill"]\nset = { "water.table" = [[0, -3], [40, -3]] }\n'
    )
    editor.open(text)
    ground = colour_at(editor, 32, 2)
    assert colour_at(editor, 17, 3.5) == ground
    editor.drag((40, -3), (40, -1))
    text = text.replace("[40, -3]", "[40, -1]")
    assert editor.text == text
    editor.field("The stage on show").select_option(label="Stage 1: before")
    assert colour_at(editor, 17, 3.5) != ground
    editor.drag((40, -6), (40, -4))
    assert editor.text == text.replace("[40, -6]", "[40, -4]")


def test_the_text_and_the_drawing_follow_each_other(editor):
    editor.open(BANK)
    editor.tab("Text")
    editor.field(TEXT).fill(typed := BANK.replace("[25, 5]", "[ 22,4 ]") + "# The end.\n")
    assert editor.text == typed
    editor.drag((22, 4), (28, 2))
    expect(editor.field(TEXT)).to_have_value(typed.replace("22,4", "28,2"))
    press(editor, "Control+z", "Control+z")
    expect(editor.field(TEXT)).to_have_value(BANK)


def test_a_fault_is_shown_at_its_field_and_in_a_list_that_leads_there(editor):
    editor.open(BANK)
    set_cohesion(editor, "1,5")
    field, faults = editor.field("materials.soil.cohesion"), editor.page.locator(".faults")
    expect(field).to_have_attribute("aria-invalid", "true")
    cause = editor.page.locator("[data-key='materials.soil.cohesion'] .fault").inner_text()
    editor.select("Analysis")
    faults.get_by_role("button", name=f"materials.soil.cohesion: {cause}").click()
    expect(field).to_be_focused()
    expect(field).to_have_value("1,5")
    editor.type("materials.soil.cohesion", "10")
    expect(faults).to_be_hidden()
    assert editor.text == BANK


def test_a_fault_in_the_geometry_is_ringed_where_it_is(editor):
    editor.open(FILLED.replace("[[15, 0], [25, 5], [15, 5]]", "[[4, -7], [12, -1], [12, -7], [4, -1]]"))
    expect(editor.page.locator(".faults")).to_contain_text("(8, -4)")
    red, green, blue = colour_at(editor, 8, -4 + 11.7 / camera(editor)["scale"])
    assert red > 1.5 * max(green, blue)


def test_text_that_cannot_be_read_is_kept_with_its_line_marked(editor):
    editor.open(BANK)
    editor.tab("Text")
    editor.field(TEXT).fill(broken := BANK.replace("gap = 0.3", "gap = = 0.3"))
    expect(editor.page.locator(".gutter .faulty")).to_have_text("7")
    expect(editor.page.locator(".faults")).to_contain_text("line 7")
    editor.drag((25, 5), (28, 3))
    expect(editor.page.locator(".notice")).to_contain_text("can't be read")
    assert editor.text == broken
    editor.field(TEXT).fill(BANK)
    expect(editor.page.locator(".faults")).to_be_hidden()


def test_saving_keeps_comments_and_takes_in_what_is_being_typed(editor):
    path = editor.open(BANK)
    editor.select("soil")
    editor.field("materials.soil.cohesion").fill("12")
    assert path.read_text() == BANK
    press(editor, "Control+s")
    expect(editor.page.locator(".notice")).to_contain_text(f"Saved {path.name}.")
    expect(editor.page.locator(".saved")).to_have_text("Saved")
    assert path.read_text() == BANK.replace("= 10  #", "= 12  #")


def test_a_click_on_save_straight_from_a_field_saves(editor):
    path = editor.open(BANK)
    editor.select("Project")
    editor.field("title").fill("Bank")
    editor.button("Save").hover()
    editor.page.mouse.down()
    expect(editor.page.locator(".saved")).to_have_text("Not saved")
    editor.page.mouse.up()
    expect(editor.page.locator(".saved")).to_have_text("Saved")
    assert tomllib.loads(path.read_text())["title"] == "Bank"


def test_saving_under_another_name_never_overwrites(editor):
    path = editor.open(BANK)
    (taken := path.with_name("taken.toml")).write_text("# Another's work.\n")
    mine = set_cohesion(editor, "12")
    editor.button("Save as…").click()
    editor.type("File name", "taken")
    expect(editor.page.locator(".notice")).to_contain_text("already has this name")
    editor.type("File name", "free")
    expect(editor.page.locator("h1")).to_have_text("free.toml")
    assert [it.read_text() for it in (path, taken, path.with_name("free.toml"))] == [
        BANK,
        "# Another's work.\n",
        mine,
    ]


def test_a_change_on_disk_is_taken_when_nothing_is_unsaved(editor):
    path = editor.open(BANK)
    editor.select("soil")
    path.write_text(BANK.replace("cohesion = 10", "cohesion = 77"))
    expect(editor.field("materials.soil.cohesion")).to_have_value("77")
    expect(editor.page.locator(".saved")).to_have_text("Saved")


@pytest.mark.parametrize("keeps_mine", [False, True])
def test_a_conflict_with_the_disk_loses_neither_text(editor, keeps_mine):
    path = editor.open(BANK)
    mine = set_cohesion(editor, "12")
    assert editor.text == mine
    path.write_text(WALLED)
    expect(editor.page.locator(".banner")).to_contain_text("has changed on disk")
    editor.button("Save").click()
    expect(editor.page.locator(".notice")).to_contain_text("has changed on the disk")
    if keeps_mine:
        editor.button("Save mine as…").click()
        editor.type("File name", "mine.toml")
        expect(editor.page.locator("h1")).to_have_text("mine.toml")
        assert path.with_name("mine.toml").read_text() == mine
    else:
        editor.button("Load the file on disk").click()
        assert editor.text == WALLED
        editor.button("Undo").click()
    expect(editor.page.locator(".banner")).to_be_hidden()
    assert (editor.text, path.read_text()) == (mine, WALLED)


def test_unsaved_work_outlives_a_reload_and_a_killed_server(browser, tmp_path):
    (path := tmp_path / "bank.toml").write_text(BANK)
    with Server(tmp_path) as server, Editor(browser, server) as editor:
        editor.page.get_by_role("button", name="bank.toml").click()
        editor.field("Solve after each edit").click()
        mine = set_cohesion(editor, "12")
        assert editor.text == mine
        editor.page.reload()
        assert editor.text == mine
        server.process.kill()
        expect(editor.page.locator(".banner")).to_contain_text("The editor has stopped")
        with Server(tmp_path, path) as again:
            editor.page.goto(again.address)
            expect(editor.page.locator(".notice")).to_contain_text("was restored")
            assert (editor.text, path.read_text()) == (mine, BANK)
            editor.button("Undo").click()
            assert editor.text == BANK

// A form for any table, made from the schema, so that a new key needs no new form.

import { button, h, menu } from "../dom.js";
import { reshape } from "../drawing/actions.js";
import { sketch } from "../drawing/current.js";
import { copied, homeOf } from "../drawing/reshaping.js";
import { csvLine, placing } from "../drawing/shapes.js";
import { append, dotted, get, listOf, same, set, tableOf } from "../keys.js";
import { words } from "../numbers.js";
import { edit } from "../server.js";
import { faultsAt, isSolid, notify, select, stageNames, state } from "../state.js";
import { addEntry, entriesOf } from "./entries.js";
import { choice, faultLines, idOf, input, namesFor } from "./inputs.js";
import { mapTable } from "./maps.js";
import { pointsTable } from "./points.js";
import { emptyOf, hasEntries, keysOf, kindOf, optionOf, resolved, variantOf } from "./schema.js";

/** The keys that lead a form. Those that only some variants have come next. */
const LEADING = [
  "name",
  "material",
  "unit_weight",
  "cohesion",
  "friction_angle",
  "wall",
  "value",
  "capacity",
];
/** The other ways to place an entry, which give way to the one that is set. */
const PLACINGS = [
  ["path", "between", "group", "plan"],
  ["polygon", "group", "plan"],
  ["height", "level"],
];
/** How the description of a key starts, if only a solid takes it. */
const OF_SOLIDS = /^(In a solid|With `plan`)/;

/** @param {Key} key @param {Schema} node @param {(name: string) => boolean} shows @returns {Content} */
export function form(key, node, shows = () => true) {
  const value = tableOf(get(state.data, key));
  const { table, tag, tags, all } = variantOf(node, value);
  const shared = (/** @type {string} */ name) =>
    all.every((each) => keysOf(each).some(([it]) => it === name));
  const rank = (/** @type {string} */ name) =>
    LEADING.includes(name) ? 0 : all.length > 1 && !shared(name) ? 1 : 2;
  const listed = keysOf(table).filter(
    ([name, each]) => shows(name) && (name in value || isSolid() || !OF_SOLIDS.test(each.description)),
  );
  const keys = listed.toSorted(([a], [b]) => rank(a) - rank(b));
  const unknown = Object.keys(value).filter((name) => !Object.hasOwn(table.properties, name));
  return [
    tag &&
      labelled(
        [...key, tag],
        table.description,
        choice([...key, tag], tags, node.required ? null : tags[0], (to) => retagged(key, node, tag, to)),
      ),
    keys.map(([name, each]) => field([...key, name], each, table.required?.includes(name))),
    unknown.map((name) =>
      labelled([...key, name], "", [
        input([...key, name], "any"),
        button("Remove", () => edit([set([...key, name], undefined)])),
      ]),
    ),
  ];
}

/** Change a table's type or model. The keys that the new one doesn't take go, and the user is told. @param {Key} key @param {Schema} node @param {string} tag @param {Value} to */
function retagged(key, node, tag, to) {
  const kept = keysOf(variantOf(node, { [tag]: to }).table).map(([name]) => name);
  const lost = Object.keys(tableOf(get(state.data, key))).filter(
    (name) => name !== tag && !kept.includes(name),
  );
  if (lost.length)
    notify(`That has no ${lost.join(" or ")}, so ${lost.length > 1 ? "they were" : "it was"} removed.`);
  return [...lost.map((name) => set([...key, name], undefined)), set([...key, tag], to)];
}

/** @param {Key} key @param {string | undefined} about @param {Content} control @param {{wide?: boolean, extra?: Content, own?: boolean}} how */
function labelled(key, about, control, { wide = false, extra = null, own = false } = {}) {
  return h(
    "div.field",
    { key: String(key.at(-1)), class: wide && "wide", "data-key": dotted(key) },
    h("div.name", {}, h("label", { for: idOf(key) }, words(key.at(-1) ?? "")), extra),
    h("div.control", {}, control),
    faultLines(faultsAt(key, !own), key),
    overridden(key),
    about && h("p.about", {}, about.replaceAll("`", "")),
  );
}

/** @param {Key} key @param {Schema} given @param {boolean} required @returns {Content} */
function field(key, given, required = false) {
  const outer = resolved(given);
  const options = kindOf(outer) === "either" ? outer.anyOf : [outer];
  const at = optionOf(options, get(state.data, key));
  /** @type {Schema} */
  const node = { default: outer.default, ...resolved(options[at]) };
  const kind = kindOf(node);
  const triple = options.findIndex((/** @type {Schema} */ it) => resolved(it).prefixItems?.length === 3);
  const planeOnly = triple >= 0 && at !== triple && !isSolid();
  const wide = ["table", "map", "points", "list"].includes(kind) || (options.length > 1 && !planeOnly);
  const removable = wide && !required && get(state.data, key) !== undefined && !hasEntries(node);
  const extra = [
    options.length > 1 && !planeOnly && formMenu(key, options, at),
    removable &&
      button("×", () => edit([set(key, undefined)]), {
        "aria-label": `Remove ${dotted(key)}`,
        class: "quiet",
      }),
  ];
  const own = hasEntries(node) || (["table", "map"].includes(kind) && get(state.data, key) !== undefined);
  return labelled(key, outer.description, [control(key, node, required), csvNote(key)], { wide, extra, own });
}

/** @param {Key} key @param {Schema} node @param {boolean} required @returns {Content} */
function control(key, node, required) {
  const [kind, value, name] = [kindOf(node), get(state.data, key), key.at(-1)];
  const unset = required
    ? null
    : node.default === undefined
      ? "—"
      : `${{ true: "yes", false: "no" }[String(node.default)] ?? node.default} (default)`;
  const names = kind === "text" && namesFor(key);
  if (names) return choice(key, names, unset);
  if (hasEntries(node)) return links(key);
  switch (kind) {
    case "table":
      return value === undefined
        ? button("Add", () => edit([set(key, emptyOf(node))]))
        : h("div.nested", {}, form(key, node));
    case "map":
      return mapTable(key, node);
    case "points":
      return pointsTable(key, node, (arc) => h("div.nested", {}, form(arc, state.schema.$defs.Arc)));
    case "list":
      return list(key, resolved(node.items));
    case "tuple":
      return tuple(key, node);
    case "choice":
      return choice(key, node.enum, unset);
    case "switch":
      return choice(key, [true, false], unset);
  }
  if (name === "colour") return colour(key);
  const meaning = /Default: (.*)\.$/.exec(node.description ?? "")?.[1].replaceAll("`", "");
  const suggests = { key: "keys", group: "groups" }[String(name)];
  const props = { placeholder: required ? "required" : (node.default ?? meaning), list: suggests };
  return input(key, kind, props, (typed) => written(key, typed));
}

/** A new name is followed wherever it is used, and one way of placing an entry takes over from another. @param {Key} key @param {Value} value @returns {Edit[]} */
function written(key, value) {
  const [entry, name] = [key.slice(0, -1), String(key.at(-1))];
  if (name === "name" && value && typeof entry.at(-1) === "number")
    return [{ do: "rename", key: entry, name: value }];
  const others = value === undefined ? [] : PLACINGS.filter((ways) => ways.includes(name)).flat();
  const replaced = others.filter(
    (other) => other !== name && get(state.data, [...entry, other]) !== undefined,
  );
  if (replaced.length) notify(`${words(name)} has taken the place of ${replaced.join(" and ")}.`);
  return [...replaced.map((other) => set([...entry, other], undefined)), set(key, value)];
}

/** @param {Key} key @param {Schema} node */
function tuple(key, node) {
  /** @type {Schema[]} */
  const items = node.prefixItems;
  // A default in the plane has zeros for the components that a solid adds.
  const usual = node.default === undefined ? null : items.map((_, at) => node.default[at] ?? 0);
  return items.map((item, at) => {
    /** @param {Value} typed */
    function write(typed) {
      const now = get(state.data, key);
      if (typed !== undefined && listOf(now).length === items.length) return [set([...key, at], typed)];
      const whole = (Array.isArray(now) ? now : (usual ?? emptyOf(node))).with(at, typed ?? "");
      return written(key, whole.every((/** @type {Value} */ each) => each === "") ? undefined : whole);
    }
    if (!item.enum) return input([...key, at], kindOf(item), { placeholder: usual?.[at] }, write);
    const unset = get(state.data, key) === undefined ? `${usual?.[at]} (default)` : null;
    return choice([...key, at], item.enum, unset, write);
  });
}

/** @param {Key} key @param {Schema} item */
function list(key, item) {
  const values = listOf(get(state.data, key));
  const names = kindOf(item) === "text" && namesFor(key);
  const add = (/** @type {Value} */ value) => edit([append(state.data, key, value)]);
  const rows = values.map((_, at) =>
    h(
      "div.item",
      { key: at },
      h(
        "div.control",
        {},
        kindOf(item) === "either" ? field([...key, at], item, true) : control([...key, at], item, true),
      ),
      button("×", () => edit([set([...key, at], undefined)]), {
        "aria-label": `Delete ${dotted([...key, at])}`,
        class: "quiet",
      }),
    ),
  );
  if (!names)
    return h(
      "div.list",
      {},
      rows,
      button("Add", () => add(emptyOf(item))),
    );
  const left = names
    .filter((name) => !values.includes(name))
    .map((name) => /** @type {[string, string]} */ ([name, name]));
  return h(
    "div.list",
    {},
    rows,
    menu([["", "Add…"], ...left], "", add, { "aria-label": `Add to ${dotted(key)}`, class: "unset" }),
  );
}

/** @param {Key} key */
export function links(key) {
  const each = entriesOf(key).map((entry) => button(entry.title, () => select(entry.key), { class: "link" }));
  return h(
    "div.buttons",
    {},
    each,
    button("Add", () => addEntry(key)),
  );
}

/** @param {Key} key */
function colour(key) {
  const onchange = (/** @type {any} */ { target }) => edit([set(key, target.value)]);
  const value = get(state.numbers?.colours, [key[1]]);
  return [
    h("input", { type: "color", value, onchange, "aria-label": "Choose a colour" }),
    input(key, "text", { placeholder: value }),
  ];
}

/** A menu of the forms that a key may take. @param {Key} key @param {Schema[]} options @param {number} at */
function formMenu(key, options, at) {
  const kinds = options.map((each) => (resolved(each).prefixItems?.length === 3 ? "triple" : kindOf(each)));
  /** @type {Record<string, string>} */
  const names = kinds.includes("points")
    ? {
        points: "points",
        text: "a CSV file",
        table: "CSV columns",
        number: placing(key) ? "a level" : "a number",
      }
    : {
        number: "a number",
        tuple: "a pair",
        list: "a list",
        triple: "x, y and z",
        choice: "one word",
        map: "by material",
        text: "words",
        table: "a table",
      };
  const shape = sketch().shapes.find((each) => same(each.key, key));
  /** @param {string} kind */
  function change(kind) {
    if (kind === "points" && shape?.csv) return reshape(copied(sketch(), [shape]));
    const value = get(state.data, key);
    const carried = {
      // One number that is to follow time starts its series.
      points: shape?.outline ?? (typeof value === "number" ? [[0, value]] : undefined),
      // One number for a moment is that about z.
      number: shape?.outline[0]?.[1] ?? listOf(value)[kinds.includes("triple") ? 2 : 0],
      tuple: Array.isArray(value) ? value.slice(0, 2) : value === undefined ? undefined : [value, value],
      triple: Array.isArray(value) ? [...value, 0] : [0, 0, value ?? 0],
      choice: listOf(value)[0],
      table: kinds.includes("points") ? { file: typeof value === "string" ? value : "" } : undefined,
      text: value?.file,
    }[kind];
    edit([set(key, carried ?? emptyOf(options[kinds.indexOf(kind)]))]);
  }
  return menu(
    kinds.map((kind) => [kind, names[kind] ?? kind]),
    kinds[at],
    change,
    { "aria-label": `The form of ${dotted(key)}`, class: "form" },
  );
}

/** A form holds the file's own value, which isn't the one on show if a stage has set another. @param {Key} key */
function overridden(key) {
  const home = homeOf(sketch(), key);
  if (same(home, key)) return null;
  const name = stageNames()[Number(home[1])];
  return h(
    "p.warning",
    {},
    `This holds only until stage '${name}', which sets another. `,
    button("Go there", () => select(home.slice(0, 2))),
  );
}

/** How a CSV file was read, which the user should check. @param {Key} key */
function csvNote(key) {
  const line = placing(key) && csvLine(state.lines, get(state.data, key));
  return line && !faultsAt(key).length && h("p.read", {}, `${words(key.at(-1) ?? "")} ${line.sentence}`);
}

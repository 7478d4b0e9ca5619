// Reading the JSON Schema: what kind of field each key needs.

import { get, isTable } from "../keys.js";
import { isSolid, state } from "../state.js";

/** A node with its reference followed. Its own description is the more particular. @param {Schema} node @returns {Schema} */
export const resolved = (node) =>
  node.$ref ? { ...state.schema.$defs[node.$ref.split("/").at(-1)], ...node, $ref: undefined } : node;

/** @param {Schema} given */
export function kindOf(given) {
  const node = resolved(given);
  if (node.discriminator || node.properties) return "table";
  if (node.anyOf)
    return node.anyOf.every((/** @type {Schema} */ it) => ["text", "number"].includes(kindOf(it)))
      ? "word"
      : "either";
  if (node.enum) return "choice";
  if (node.prefixItems) return "tuple";
  if (node.type === "array") return (node.items.anyOf?.[0] ?? node.items).prefixItems ? "points" : "list";
  if (node.type === "object") return "map";
  if (Array.isArray(node.type)) return "number";
  return { boolean: "switch", string: "text" }[String(node.type)] ?? "any";
}

/** The table that a value is, of those that a tag chooses between, with that tag. @param {Schema} given @param {Value} value @returns {{table: Schema, tag: string | null, tags: string[], all: Schema[]}} */
export function variantOf(given, value) {
  const node = resolved(given);
  if (!node.discriminator) return { table: node, tag: null, tags: [], all: [node] };
  /** @type {Schema[]} */
  const all = node.oneOf.map(resolved);
  const tag = String(node.discriminator.propertyName);
  const tags = all.map((each) => String(each.properties[tag].const));
  const table = all[Math.max(tags.indexOf(String(value?.[tag]).trim().toLowerCase()), 0)];
  return { table: { ...table, required: state.schema.$defs[table.title].required }, tag, tags, all };
}

/** The keys that a table really takes. Some of another model's are tolerated, but do nothing. @param {Schema} table @returns {[string, Schema][]} */
export const keysOf = (table) => Object.entries(table.properties).filter(([, node]) => !("const" in node));

/** Which of a key's forms a value has, or else the first. @param {Schema[]} options @param {Value} value */
export function optionOf(options, value) {
  const kinds = options.map(kindOf);
  // Of a pair and a triple, the value's length decides. With none, a solid's has three components.
  const length = Array.isArray(value) ? value.length : value === undefined && isSolid() ? 3 : NaN;
  const exact = options.findIndex((each) => resolved(each).prefixItems?.length === length);
  if (exact >= 0) return exact;
  if (typeof value === "string" && kinds.includes("choice")) return kinds.indexOf("choice");
  const formula = typeof value === "string" && (value.startsWith("=") || !kinds.includes("text"));
  const likely = Array.isArray(value)
    ? ["points", "tuple", "list"]
    : isTable(value)
      ? ["table", "map"]
      : [typeof value === "number" || formula ? "number" : "text"];
  return value === undefined
    ? 0
    : Math.max(
        kinds.findIndex((kind) => likely.includes(kind)),
        0,
      );
}

/** The node of the schema for a key. @param {Key} key @returns {Schema | undefined} */
export function nodeAt(key) {
  /** @type {Schema | undefined} */
  let node = state.schema;
  key.forEach((step, depth) => {
    const table = node && variantOf(node, get(state.data, key.slice(0, depth))).table;
    node =
      table &&
      (table.properties ? get(table.properties, [step]) : (table.items ?? table.additionalProperties));
  });
  return node && resolved(node);
}

/** Whether a key holds entries that each have a form of their own. @param {Schema} node */
export function hasEntries(node) {
  const entry = resolved(node).items ?? resolved(node).additionalProperties;
  return ["list", "map"].includes(kindOf(node)) && isTable(entry) && kindOf(entry) === "table";
}

/** The least that stands for a new value. The form then asks for whatever it needs. @param {Schema} given @returns {Value} */
export function emptyOf(given) {
  const node = resolved(given);
  switch (kindOf(node)) {
    case "table": {
      const { tag, tags } = variantOf(node, {});
      return tag && node.required?.includes(tag) ? { [tag]: tags[0] } : {};
    }
    case "either":
      return emptyOf(node.anyOf[0]);
    case "tuple":
      return node.prefixItems.map(emptyOf);
    case "map":
      return {};
    case "points":
    case "list":
      return [];
    default:
      return "";
  }
}

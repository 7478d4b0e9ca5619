// Reading and changing a problem's plain data by key. Nothing is changed in place.

/** @param {Value} value @returns {value is Record<string, Value>} */
export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {Value} value @returns {Value[]} */
export const listOf = (value) => (Array.isArray(value) ? value : []);

/** @param {Value} value @returns {Record<string, Value>} */
export const tableOf = (value) => (isTable(value) ? value : {});

/** @param {Key} key */
export const dotted = (key) => key.join(".");

/** @param {Key} key @param {Key} start */
export const startsWith = (key, start) => start.every((step, at) => step === key[at]);

/** @param {Key} one @param {Key} other */
export const same = (one, other) => one.length === other.length && startsWith(one, other);

/** @param {Value} data @param {Key} key @returns {Value} */
export function get(data, key) {
  const step = (/** @type {Value} */ node, /** @type {string | number} */ name) =>
    typeof node === "object" && node !== null && Object.hasOwn(node, name) ? node[name] : undefined;
  return key.reduce(step, data);
}

/** @param {Key} key @param {Value} value @returns {Edit} */
export const set = (key, value) => (value === undefined ? { do: "remove", key } : { do: "set", key, value });

/** Add an entry at the end of a list. @param {Value} data @param {Key} list @param {Value} value @returns {Edit} */
export const append = (data, list, value) => ({
  do: "insert",
  key: [...list, listOf(get(data, list)).length],
  value,
});

/** What the server will make of an edit, but for what refers to a new name. @param {Value} data @param {Edit} edit @returns {Value} */
export function applied(data, edit) {
  const [step, ...rest] = edit.key;
  const copy = typeof step === "number" ? [...listOf(data)] : /** @type {Value} */ ({ ...tableOf(data) });
  if (rest.length) {
    if (edit.do !== "remove" || step in copy) copy[step] = applied(copy[step], { ...edit, key: rest });
  } else if (edit.do === "set") copy[step] = edit.value;
  else if (edit.do === "insert") copy.splice(step, 0, edit.value);
  else if (edit.do === "move") copy.splice(edit.to, 0, ...copy.splice(step, 1));
  else if (edit.do === "rename") {
    if (typeof step === "number") copy[step] = { ...copy[step], name: edit.name };
    else if (!Object.hasOwn(copy, edit.name)) {
      return Object.fromEntries(
        Object.entries(copy).map(([it, value]) => [it === step ? edit.name : it, value]),
      );
    }
  } else if (typeof step === "number") copy.splice(step, 1);
  else delete copy[step];
  return copy;
}

/** A name that none of these has. @param {string} name @param {Value[]} taken @param {string} joint */
export function freeName(name, taken, joint = " ") {
  const names = new Set(taken.map((each) => String(each).toLowerCase()));
  let free = name;
  for (let number = 2; names.has(free.toLowerCase()); number++) free = `${name}${joint}${number}`;
  return free;
}

/** The names that a stage can add or remove. @param {Value} data @returns {string[]} */
export function entryNames(data) {
  const tables = ["regions", "loads", "walls", "ties", "joints", "reinforcements"];
  return tables.flatMap((table) => listOf(data?.[table]).flatMap((entry) => entry?.name ?? []));
}

/** Each number that isn't a coordinate, by its dotted key with names for indices. @param {Value} data */
export function numberKeys(data) {
  /** @type {Map<string, Key>} */
  const found = new Map();
  /** @param {Value} node @param {Key} key @param {Key} named */
  function walk(node, key, named) {
    if (typeof node === "number") found.set(dotted(named), key);
    for (const [name, each] of Object.entries(tableOf(node))) walk(each, [...key, name], [...named, name]);
    listOf(node).forEach((each, at) => {
      const name = /^[^.\d][^.]*$/.test(each?.name ?? "") ? each.name : at;
      if (!Array.isArray(each)) walk(each, [...key, at], [...named, name]);
    });
  }
  const { parameters, materials } = tableOf(data);
  walk(
    { parameters, materials, ...data, format: null, random: null, correlations: null, stages: null },
    [],
    [],
  );
  return found;
}

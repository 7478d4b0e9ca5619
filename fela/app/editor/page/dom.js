// Describing the page as data, and bringing the real one into step with it. Text is only ever text.

const SVG = new Set(["svg", "path", "rect", "circle"]);
const PROPERTIES = new Set(["value", "checked"]);
/** @type {WeakMap<Node, Element_>} */
const described = new WeakMap();
/** The fields that hold typing which hasn't been committed. @type {WeakSet<EventTarget>} */
const typing = new WeakSet();

addEventListener("input", ({ target }) => target instanceof HTMLInputElement && typing.add(target), true);
for (const end of ["change", "blur"]) {
  addEventListener(end, ({ target }) => target && typing.delete(target), true);
}

/**
 * Describe an element. The tag may end in classes, as in "div.row". One with a `key` is kept only for
 * that key, and `made` is called with the real one after each change.
 * @param {string} name
 * @param {Record<string, any>} props
 * @param {Content[]} children
 * @returns {Element_}
 */
export function h(name, props = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const all = [...classes, props.class].filter(Boolean).join(" ");
  return { tag, kind: name, props: { ...props, class: all || undefined }, children: flat(children) };
}

/** @param {Content[]} content @returns {(Element_ | string)[]} */
function flat(content) {
  return content.flatMap((each) => {
    if (Array.isArray(each)) return flat(each);
    if (each === false || each === null || each === undefined || each === "") return [];
    return typeof each === "object" ? each : String(each);
  });
}

/**
 * Make an element's children those described, reusing what is there so that focus and scrolling stay.
 * @param {Element} parent
 * @param {Content[]} content
 */
export function render(parent, ...content) {
  const wanted = flat(content);
  const spare = [...parent.childNodes];
  const nodes = wanted.map((each) => {
    const at = spare.findIndex((node) => serves(node, each));
    return at >= 0 ? spare.splice(at, 1)[0] : create(each);
  });
  for (const node of spare) {
    // Taking away a field that has the focus would commit it.
    for (const field of node instanceof Element ? [node, ...node.querySelectorAll("input")] : []) {
      Object.assign(field, { onchange: null, onblur: null });
    }
    node.remove();
  }
  nodes.forEach((node, at) => {
    if (parent.childNodes[at] !== node) parent.insertBefore(node, parent.childNodes[at] ?? null);
    const each = wanted[at];
    if (typeof each !== "string") change(/** @type {Element} */ (node), each);
    else if (node.nodeValue !== each) node.nodeValue = each;
  });
}

/** @param {Node} node @param {Element_ | string} wanted */
function serves(node, wanted) {
  if (typeof wanted === "string") return node instanceof Text;
  const old = described.get(node);
  return old?.kind === wanted.kind && old.props.key === wanted.props.key;
}

/** @param {Element_ | string} wanted */
function create(wanted) {
  if (typeof wanted === "string") return new Text(wanted);
  return SVG.has(wanted.tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", wanted.tag)
    : document.createElement(wanted.tag);
}

/** @param {any} node @param {Element_} wanted */
function change(node, wanted) {
  const [old, now] = [described.get(node)?.props ?? {}, wanted.props];
  described.set(node, wanted);
  for (const name of Object.keys({ ...old, ...now })) {
    const value = now[name];
    if (value === old[name] || name === "key" || name === "made" || PROPERTIES.has(name)) continue;
    if (name.startsWith("on")) node[name] = value ?? null;
    else if (name === "style") Object.assign(node.style, value);
    else if (name.startsWith("aria-") && value !== undefined) node.setAttribute(name, value);
    else if (value === false || value === undefined) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
  if (wanted.tag !== "textarea") render(node, wanted.children);
  // A field that was refused keeps what was typed. A menu has nothing to lose, and always shows the truth.
  const differs = now.value !== old.value || (wanted.tag === "select" && node.value !== now.value);
  if ("value" in now && differs && !typing.has(node)) node.value = now.value;
  if ("checked" in now) node.checked = now.checked;
  now.made?.(node);
}

/** @param {string} text @param {() => unknown} action @param {Record<string, any>} props */
export function button(text, action, props = {}) {
  return h("button", { type: "button", onclick: () => action(), ...props }, text);
}

/**
 * @param {[string, string][]} options Each one's value and words.
 * @param {string} value
 * @param {(value: string) => unknown} choose
 * @param {Record<string, any>} props
 */
export function menu(options, value, choose, props = {}) {
  const onchange = (/** @type {any} */ event) => choose(event.target.value);
  const listed = options.map(([each, words]) => h("option", { key: each, value: each }, words));
  return h("select", { value, onchange, ...props }, listed);
}

/** @param {string} path A path in a square of 20. */
export function icon(path) {
  return h("svg.icon", { viewBox: "0 0 20 20", "aria-hidden": true }, h("path", { d: path }));
}

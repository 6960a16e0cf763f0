// @ts-check
"use strict";

/**
 * @typedef {"literal" | "record" | "frame" | "function" | "pair" | "table"} Kind
 * @typedef {[kind: Kind, text: string, parts: number[], link?: number]} ValueNode
 * @typedef {[rule: string, mode: number, parts: number[], depth: number]} Step
 * @typedef {{ name: string, from: string, to: string, conditions: string[] }} Rule
 * @typedef {object} Trace
 * @property {string} title
 * @property {Rule[]} rules
 * @property {[name: string, parameters: string[]][]} modes
 * @property {boolean} isRacket
 * @property {ValueNode[]} nodes
 * @property {Record<number, [parts: [string, number][], end: string] | undefined>} notation
 * @property {[step: number, node: number, parts: number[]][]} changes
 * @property {[step: number, text: string][]} output
 * @property {Step[]} steps
 * @property {{ results?: number[], error?: string }} ending
 */

/** How many parts of a value, and frames of a stack, are drawn before the rest is folded. */
const OPEN_PARTS = 40;
const OPEN_FRAMES = 25;
const LONGEST_LIST = 100;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Trace} */
const trace = JSON.parse(byId("data").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const last = trace.steps.length;
let current = 0;

/**
 * Strings become text nodes, so no name or value is ever read as markup.
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** The parts of the values that have been mutated by the current step. */
let changed = /** @type {Map<number, number[]>} */ (new Map());

/** @param {number} id */
const partsOf = (id) => changed.get(id) ?? trace.nodes[id][2];

/**
 * The items of a list, each with the text before it.
 * @param {number} id
 * @returns {[string, number][]}
 */
function itemsOf(id) {
  /** @type {[string, number][]} */
  const items = [];
  for (; trace.nodes[id][0] === "pair"; id = partsOf(id)[1]) {
    if (items.length === LONGEST_LIST) return [...items, [" . ", id]];
    items.push([items.length > 0 ? " " : "", partsOf(id)[0]]);
  }
  return trace.nodes[id][1] === "'()" ? items : [...items, [" . ", id]];
}

/**
 * What stands before the button that folds a value, on it, after it, and at the end.
 * @param {number} id
 * @param {boolean} isQuoted
 * @returns {[string, string, [string, number][], string]}
 */
function layout(id, isQuoted) {
  const [kind, text] = trace.nodes[id];
  const notation = trace.notation[id];
  if (notation) {
    const [[first, ...others], end] = notation;
    const [, head, rest] = /^([^\s([⟨]*(?:\[\]|[([⟨])?)(.*)$/s.exec(first ? first[0] : end) ?? [];
    return first ? ["", head, [[rest, first[1]], ...others], end] : [end, "", [], ""];
  }
  if (kind === "pair") return ["", isQuoted ? "(" : "'(", itemsOf(id), ")"];
  if (kind === "table") return ["", "{", partsOf(id).map((part, i) => [i % 2 ? " ↦ " : i ? ", " : "", part]), "}"];
  const [open, close] = kind === "function" ? ["#<", ">"] : trace.isRacket ? "()" : "{}";
  return [open, text, partsOf(id).map((part) => [" ", part]), close];
}

/**
 * @typedef {object} Place
 * @property {number[]} around the values that it is inside
 * @property {boolean} [isQuoted] it is in a list, or a key
 * @property {number} [hidden] a field that is drawn elsewhere
 */

/**
 * A value with about `budget` of its parts unfolded, the outer ones first.
 * @param {number} id
 * @param {number} budget
 * @param {Place} place
 * @returns {HTMLElement}
 */
function drawValue(id, budget, place = { around: [] }) {
  const { around, isQuoted = false, hidden } = place;
  const [kind, text] = trace.nodes[id];
  if (kind === "literal") return element("span", "literal", isQuoted ? text.replace(/^'/, "") : text);
  if (around.includes(id)) return Object.assign(element("span", "tag", "↺"), { title: "a value inside itself" });
  const [open, head, parts, close] = layout(id, isQuoted);
  if (parts.length === 0) return element("span", "", open, element("span", "tag", head), close);

  const isOpen = budget > 0;
  /** @type {(part: number, i: number) => boolean} */
  const isHidden = (part, i) => (trace.notation[id] ? part === partsOf(id)[hidden ?? -1] : i === hidden);
  const compound = parts.filter(([, part], i) => !isHidden(part, i) && partsOf(part).length > 0).length;
  const share = Math.floor((budget - parts.length) / Math.max(compound, 1));
  const toggle = element("button", "tag", isOpen ? head : `${head}${open && " "}…`);
  const fields = (isOpen ? parts : []).flatMap(([gap, part], i) => {
    const inner = { around: [...around, id], isQuoted: kind === "pair" || (kind === "table" && i % 2 === 0) };
    return [gap, isHidden(part, i) ? "↓" : drawValue(part, share, inner)];
  });
  // Notation may start with an operand, and then has nothing to fold it by.
  const whole = element("span", "", open, ...(isOpen && head === "" ? [] : [toggle]), ...fields, close);
  toggle.setAttribute("aria-expanded", String(isOpen));
  toggle.addEventListener("click", () => {
    const redrawn = drawValue(id, isOpen ? 0 : OPEN_PARTS, place);
    whole.replaceWith(redrawn);
    redrawn.querySelector("button")?.focus();
  });
  return whole;
}

/**
 * The rest of the stack under a frame.
 * @param {number} id
 * @returns {number | undefined}
 */
const under = (id) => partsOf(id)[trace.nodes[id][3] ?? -1];

/**
 * @param {HTMLElement} stack
 * @param {number | undefined} id the next frame to draw
 */
function drawFrames(stack, id) {
  for (let count = 0; id !== undefined && count < OPEN_FRAMES; count++) {
    stack.append(element("div", "frame", drawValue(id, OPEN_PARTS / 2, { around: [], hidden: trace.nodes[id][3] })));
    id = under(id);
  }
  if (id !== undefined) {
    let height = 0;
    for (let /** @type {number | undefined} */ next = id; next !== undefined && height < trace.nodes.length; height++) {
      next = under(next);
    }
    const more = element("button", "", `${height} more frames`);
    more.addEventListener("click", () => {
      more.remove();
      drawFrames(stack, id);
    });
    stack.append(more);
  }
  return stack;
}

/** @param {number} id */
function drawArgument(id) {
  const isStack = trace.nodes[id][0] === "frame";
  return isStack ? drawFrames(element("div", "stack"), id) : element("div", "value", drawValue(id, OPEN_PARTS));
}

function drawEnding() {
  const { results, error } = trace.ending;
  if (results === undefined) return [element("h2", "", "stopped"), element("div", "value error", error ?? "")];
  return [element("h2", "", "result"), ...results.map(drawArgument)];
}

function drawOutput() {
  const printed = trace.output.filter(([step]) => step <= current).map(([, text]) => text);
  return printed.length === 0 ? [] : [element("h3", "", "printed so far"), element("div", "value literal", printed.join(""))];
}

/** @param {Step} step */
function drawStep([rule, mode, parts, depth]) {
  const [name, parameters] = trace.modes[mode];
  const nested = depth > 0 ? ", in a run whose result a caller waits for" : "";
  const drawn = parts.flatMap((part, i) => [element("h3", "", parameters[i]), drawArgument(part)]);
  return [element("h2", "", name), element("p", "", `${rule} fires${nested}`), ...drawn];
}

const rows = new Map(
  trace.rules.map(({ name, from, to, conditions }) => {
    const sides = conditions.map((condition) => element("div", "condition", condition));
    const row = element("div", "rule", element("div", "name", name), `${from} ⇒ ${to}`, ...sides);
    row.addEventListener("click", () => {
      const later = trace.steps.findIndex((step, i) => i > current && step[0] === name);
      const next = later >= 0 ? later : trace.steps.findIndex((step) => step[0] === name);
      if (next >= 0) show(next);
    });
    byId("rules").append(row);
    return [name, row];
  }),
);

/** @param {number} wanted */
function show(wanted) {
  current = Math.max(0, Math.min(last, wanted));
  const step = trace.steps[current];
  changed = new Map(trace.changes.filter(([from]) => from <= current).map(([, node, parts]) => [node, parts]));
  slider.value = String(current);
  byId("position").textContent = step ? `step ${current + 1} of ${last}` : `after ${last} steps`;
  byId("state").replaceChildren(...(step ? drawStep(step) : drawEnding()), ...drawOutput());
  document.querySelector(".firing")?.classList.remove("firing");
  const row = step && rows.get(step[0]);
  row?.classList.add("firing");
  row?.scrollIntoView({ block: "nearest" });
}

/** @type {Record<string, number | undefined>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1, PageUp: -100, PageDown: 100, Home: -Infinity, End: Infinity };

document.addEventListener("keydown", (event) => {
  const move = MOVES[event.key];
  if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(current + move);
});
slider.addEventListener("input", () => show(Number(slider.value)));
byId("back").addEventListener("click", () => show(current - 1));
byId("forward").addEventListener("click", () => show(current + 1));

const root = document.documentElement.dataset;
root.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
byId("theme").addEventListener("click", () => {
  root.theme = root.theme === "dark" ? "light" : "dark";
});

document.title = byId("title").textContent = `Trace of ${trace.title}`;
slider.max = String(last);
// `page.html#12` opens at step 12.
show((Number.parseInt(location.hash.slice(1), 10) || 1) - 1);

// @ts-check
"use strict";

/**
 * @typedef {["literal" | "record" | "frame" | "function", string, number[]]} ValueNode
 * @typedef {[rule: string, mode: number, parts: number[], depth: number]} Step
 * @typedef {{ name: string, from: string, to: string, conditions: string[] }} Rule
 * @typedef {object} Trace
 * @property {string} title
 * @property {Rule[]} rules
 * @property {[name: string, parameters: string[]][]} modes
 * @property {ValueNode[]} nodes
 * @property {Step[]} steps
 * @property {{ result?: number, error?: string }} ending
 */

/** How many parts of a value, and frames of a stack, are drawn before the rest is folded. */
const OPEN_PARTS = 40;
const OPEN_FRAMES = 25;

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

/**
 * A value with about `budget` of its parts unfolded, the outer ones first.
 * @param {number} id
 * @param {number} budget
 * @param {number} [hidden] a field that is drawn elsewhere
 * @returns {HTMLElement}
 */
function drawValue(id, budget, hidden = -1) {
  const [kind, text, parts] = trace.nodes[id];
  if (kind === "literal") return element("span", "literal", text);
  const [open, close] = kind === "function" ? ["#<", ">"] : ["{", "}"];
  if (parts.length === 0) return element("span", "", open, element("span", "tag", text), close);

  const isOpen = budget > 0;
  const compound = parts.filter((part, i) => i !== hidden && trace.nodes[part][2].length > 0).length;
  const share = Math.floor((budget - parts.length) / Math.max(compound, 1));
  const toggle = element("button", "tag", isOpen ? text : `${text} …`);
  const fields = isOpen ? parts.flatMap((part, i) => [" ", i === hidden ? "↓" : drawValue(part, share)]) : [];
  const whole = element("span", "", open, toggle, ...fields, close);
  toggle.setAttribute("aria-expanded", String(isOpen));
  toggle.addEventListener("click", () => {
    const redrawn = drawValue(id, isOpen ? 0 : OPEN_PARTS, hidden);
    whole.replaceWith(redrawn);
    redrawn.querySelector("button")?.focus();
  });
  return whole;
}

/**
 * The field of a frame that holds the rest of its stack, or -1.
 * @param {number} id
 */
const link = (id) => trace.nodes[id][2].findLastIndex((part) => trace.nodes[part][0] === "frame");

/** The height of the stack under each frame. Parts come before what holds them. */
const heights = new Uint32Array(trace.nodes.length);
trace.nodes.forEach(([kind, , parts], id) => {
  if (kind === "frame") heights[id] = 1 + (heights[parts[link(id)]] ?? 0);
});

/**
 * @param {HTMLElement} stack
 * @param {number | undefined} id the next frame to draw
 */
function drawFrames(stack, id) {
  for (let count = 0; id !== undefined && count < OPEN_FRAMES; count++) {
    stack.append(element("div", "frame", drawValue(id, OPEN_PARTS / 2, link(id))));
    id = trace.nodes[id][2][link(id)];
  }
  if (id !== undefined) {
    const more = element("button", "", `${heights[id]} more frames`);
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
  const { result, error } = trace.ending;
  if (result === undefined) return [element("h2", "", "stopped"), element("div", "value error", error ?? "")];
  return [element("h2", "", "result"), drawArgument(result)];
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
  slider.value = String(current);
  byId("position").textContent = step ? `step ${current + 1} of ${last}` : `after ${last} steps`;
  byId("state").replaceChildren(...(step ? drawStep(step) : drawEnding()));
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

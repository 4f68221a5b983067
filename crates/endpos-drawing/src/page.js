"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const range = (text) => text.split(" ").map(Number);

// Each of these is shown from one step up to, but not at, another.
const timed = all("[data-steps]").map((element) => [element, ...range(element.dataset.steps)]);
const symbols = all("[data-reads]").map((element) => [element, ...range(element.dataset.reads)]);
const last = Number(byId("slider").max);
let step = 0;

function show(wanted) {
  step = Math.max(0, Math.min(last, wanted));
  for (const [element, from, until] of timed) {
    element.classList.toggle("shown", from <= step && step < until);
  }
  for (const [element, from, until] of symbols) {
    element.classList.toggle("reading", from <= step && step < until);
    element.classList.toggle("read", until <= step);
  }
  for (const [id, end] of [["first", 0], ["back", 0], ["next", last], ["last", last]]) {
    byId(id).setAttribute("aria-disabled", step === end);
  }
  byId("slider").value = step;
  byId("counter").textContent = `Step ${step} of ${last}`;
  all(".pane").forEach(scrollToCast);
}

// Brings the step's states into view, the one that matters most last.
function scrollToCast(pane) {
  let roles = [".link", ".clone", ".current"];
  if (step === 0) roles = [".node"];
  if (pane.querySelector(".shown.p")) roles = [".current", ".q", ".clone", ".p"];
  for (const role of roles) {
    for (const node of all(`.shown${role}`, pane)) {
      const [box, view] = [node.getBoundingClientRect(), pane.getBoundingClientRect()];
      const outside = (before, after) => Math.min(0, before - 30) + Math.max(0, after + 30);
      pane.scrollLeft += outside(box.left - view.left, box.right - view.right);
      pane.scrollTop += outside(box.top - view.top, box.bottom - view.bottom);
    }
  }
}

const moves = { first: () => 0, back: () => step - 1, next: () => step + 1, last: () => last };
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };
for (const [id, move] of Object.entries(moves)) {
  byId(id).addEventListener("click", () => show(move()));
}
for (const [element, from] of symbols) {
  element.addEventListener("click", () => show(from));
}
byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
document.addEventListener("keydown", (event) => {
  if (Object.hasOwn(keys, event.key) && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    show(moves[keys[event.key]]());
  }
});

// A state and its node in the tree have the same number.
const nodes = all("[data-node]");
document.addEventListener("pointerover", (event) => {
  const number = event.target.closest("[data-node]")?.dataset.node;
  nodes.forEach((node) => node.classList.toggle("pointed", node.dataset.node === number));
});

// An address that ends in #12 opens at step 12.
const followAddress = () => show(Number.parseInt(location.hash.slice(1), 10) || 0);
window.addEventListener("hashchange", followAddress);
followAddress();

"use strict";
const CARDS_PER_PAGE = 20;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const grouped = (number) => number.toLocaleString("en-US");
const counted = (number, thing) => `${grouped(number)} ${thing}${number === 1 ? "" : "s"}`;
const symbols = (number) => counted(number, data.unit);

// Users' text reaches the page only through this function, which makes strings text nodes.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children.flat()) made.append(child);
  return made;
}

// The records of json.rs. Prose is runs of text and of escapes in turn.
function readPieces(records) {
  let end = 0;
  return records.map(([len, prose, isMarked]) => ({ start: end, end: (end += len), prose, isMarked }));
}
function readSource([documentNumber, offset, name, hasMoreBefore, hasMoreAfter, pieces]) {
  return { documentNumber, offset, name, hasMoreBefore, hasMoreAfter, pieces: readPieces(pieces) };
}
function readSpan([start, end, count, sources]) {
  return { start, end, count, sources: sources.map(readSource) };
}
function readQuery([number, name, len, covered, share, longest, spanCount, pieces, spans]) {
  const detail = pieces && { spanCount, pieces: readPieces(pieces), spans: spans.map(readSpan) };
  return { number, name, len, covered, share, longest, ...detail };
}

const plain = (prose) => prose?.join("") ?? "";
const withBreaks = (run) => run.split(/(\n)/).map((part) => (part === "\n" ? element("span", "break", part) : part));
const nodesOf = (prose, ofText = (run) => run) =>
  prose.flatMap((run, number) => (number % 2 ? element("span", "escape", run) : ofText(run)));
const holds = (span, piece) => span.start <= piece.start && piece.end <= span.end;

function pieceElement({ start, end, prose, isMarked }, ofText) {
  if (!prose) return element("span", "gap", `${symbols(end - start)} left out`);
  return element(isMarked ? "mark" : "span", "", nodesOf(prose, ofText));
}

function textBlock(className, children) {
  return Object.assign(element("div", className, children), { dir: "auto" });
}

// A name with some numbers after it, or the numbers alone.
function titled(tag, name, numbers) {
  if (!plain(name)) return element(tag, "", numbers[0].toUpperCase() + numbers.slice(1));
  return element(tag, "", element("bdi", "", nodesOf(name)), " ", element("span", "note", numbers));
}

function sourceItem({ documentNumber, offset, name, hasMoreBefore, hasMoreAfter, pieces }) {
  const title = titled("h4", name, `document ${documentNumber}, offset ${offset}`);
  // The middle of a long source is not lost, since it is the query's own text.
  const middle = ({ start, end }) => element("span", "gap", `${symbols(end - start)} as in the query`);
  const shown = pieces.map((piece) => (piece.prose ? pieceElement(piece, withBreaks) : middle(piece)));
  const context = [hasMoreBefore ? "…" : "", ...shown, hasMoreAfter ? "…" : ""];
  return element("li", "", title, textBlock("context", context));
}

function sourcesOf({ start, end, count, sources }) {
  let sentence = `The span at offsets ${start} to ${end} occurs ${count === 1 ? "once" : `${grouped(count)} times`}.`;
  if (sources.length === 0) {
    sentence += " This file had no room for its sources.";
  } else if (sources.length < count) {
    sentence += ` The first ${sources.length === 1 ? "is" : `${sources.length} are`} shown.`;
  }
  return [element("p", "", sentence), element("ol", "", sources.map(sourceItem))];
}

// Scrolls a box, and not the page, until the start of something in it can be seen.
function reveal(box, inner) {
  const top = inner.offsetTop - box.scrollTop;
  if (top < 0 || top > box.clientHeight - 24) box.scrollTop = inner.offsetTop - box.clientHeight / 4;
}

// Spans overlap, so they cannot be elements. The text is cut wherever one starts or ends, and a span
// is the pieces that it holds. Their list is a group of radio buttons, which gives it the usual keys.
function addSpans(body, text, marks, { number, pieces, spans, spanCount }) {
  const sources = element("div", "sources");
  sources.setAttribute("aria-live", "polite");
  const radios = spans.map(() => Object.assign(element("input"), { type: "radio", name: `spans-${number}` }));
  const rows = spans.map((span, place) => {
    const words = pieces.filter((piece) => holds(span, piece)).slice(0, 40).map((piece) => piece.prose ? plain(piece.prose) : "…");
    return element("label", "", radios[place],
      element("span", "count", `${grouped(span.count)}×`),
      element("span", "length", symbols(span.end - span.start)),
      element("bdi", "preview", words.join("").slice(0, 200)));
  });
  const list = element("div", "spans", rows);
  list.setAttribute("role", "radiogroup");
  list.setAttribute("aria-label", `Spans of query ${number}`);

  let chosen = 0;
  function choose(place) {
    chosen = place;
    radios[place].checked = true;
    marks.forEach((mark, at) => mark.classList.toggle("chosen", Boolean(pieces[at].isMarked) && holds(spans[place], pieces[at])));
    sources.replaceChildren(...sourcesOf(spans[place]));
  }
  radios.forEach((radio, place) => radio.addEventListener("change", () => {
    choose(place);
    revealChosen(text);
  }));
  pieces.forEach((piece, at) => {
    const holders = piece.isMarked ? [...spans.keys()].filter((place) => holds(spans[place], piece)) : [];
    if (holders.length === 0) return;
    marks[at].classList.add("choosable");
    marks[at].classList.toggle("several", holders.length > 1);
    // The rarest span here comes first, and each further click gives the next.
    marks[at].addEventListener("click", () => {
      choose(holders[(holders.indexOf(chosen) + 1) % holders.length]);
      reveal(list, rows[chosen]);
    });
  });
  choose(0);

  let heading = counted(spanCount, "span") + (spanCount > 1 ? ", the rarest first" : "");
  if (spans.length < spanCount) heading = `The ${grouped(spans.length)} rarest of ${counted(spanCount, "span")}`;
  body.append(element("div", "side", element("h4", "", heading), list, sources));
}

function revealChosen(text) {
  const first = text.querySelector(".chosen");
  if (first) reveal(text, first);
}

function card(query) {
  const { number, name, len, covered, share, longest, pieces, spans } = query;
  const meter = element("span", "meter");
  meter.style.setProperty("--share", `${len && (100 * covered) / len}%`);
  const figures = `${grouped(covered)} of ${symbols(len)}${longest ? `, longest span ${grouped(longest)}` : ""}`;
  const header = element("header", "", titled("h3", name, `query ${number}`),
    element("span", "note", figures), element("b", "share", meter, `${share} covered`));

  const body = element("div", "body");
  if (!pieces) {
    body.append(element("p", "note", "This file had no room for this query’s text."));
  } else if (len === 0) {
    body.append(element("p", "note", "This query is empty."));
  } else {
    const marks = pieces.map((piece) => pieceElement(piece));
    const text = textBlock("text", marks);
    body.append(text);
    if (spans.length > 0) addSpans(body, text, marks, query);
  }
  return element("article", "", header, body);
}

// What the filter looks in. It is made on first use, since most readers never filter.
let haystacks;
function matching(wanted) {
  if (!wanted) return data.queries;
  haystacks ??= data.queries.map(([number, name, , , , , , pieces = []]) => {
    const text = pieces.map(([, prose]) => (prose ? plain(prose) : "\n")).join("");
    return `query ${number}\n${plain(name)}\n${text}`.toLowerCase();
  });
  return data.queries.filter((_, place) => haystacks[place].includes(wanted));
}

let listed = data.queries;
let page = 1;

function show(wanted) {
  const pages = Math.max(1, Math.ceil(listed.length / CARDS_PER_PAGE));
  page = Math.max(1, Math.min(pages, wanted));
  const first = (page - 1) * CARDS_PER_PAGE;
  const shown = listed.slice(first, first + CARDS_PER_PAGE);
  byId("cards").replaceChildren(...shown.map(readQuery).map(card));
  document.querySelectorAll(".text").forEach(revealChosen);

  const range = `${grouped(first + 1)}–${grouped(first + shown.length)} of ${grouped(listed.length)}`;
  byId("counter").textContent = shown.length > 0 ? range : "No queries";
  byId("pager").hidden = pages === 1;
  byId("pages").textContent = `of ${grouped(pages)}`;
  Object.assign(byId("page"), { max: pages, value: page });
  byId("previous").setAttribute("aria-disabled", page === 1);
  byId("next").setAttribute("aria-disabled", page === pages);

  // The controls stay in view, so a reader may be far down the cards that have just gone.
  const hidden = document.querySelector("nav").offsetHeight - byId("cards").getBoundingClientRect().top;
  if (hidden > 0) window.scrollBy(0, -hidden);
}

byId("previous").addEventListener("click", () => page > 1 && show(page - 1));
byId("next").addEventListener("click", () => page < byId("page").max && show(page + 1));
byId("page").addEventListener("change", (event) => show(Math.trunc(event.target.valueAsNumber) || page));
byId("filter").addEventListener("input", (event) => {
  listed = matching(event.target.value.trim().toLowerCase());
  show(1);
});
show(1);

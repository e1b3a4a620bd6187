// Shows and filters the findings of the HTML report. Only an open rule's rows are drawn, a page at a time.
"use strict";
const PAGE = 100;
const data = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("filters");
const groups = [...document.querySelectorAll(".rule")].map((box) => ({ box, all: [], rows: [] }));
for (const row of data.rows) groups[row[0]].all.push(row);

function add(parent, tag, text) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text || "";
  return element;
}

// Marks the stretch in which a text differs from the other one, as that may be a single space.
function compared(cell, text, other, tag) {
  const most = Math.min(text.length, other.length);
  let start = 0, end = 0;
  while (start < most && text[start] === other[start]) start++;
  while (end < most - start && text.at(-1 - end) === other.at(-1 - end)) end++;
  if (!text) return;
  if (!most || start + end < most / 2) return cell.append(text);
  cell.append(text.slice(0, start));
  add(cell, tag, text.slice(start, text.length - end));
  cell.append(text.slice(text.length - end));
}

function draw(group, count) {
  const body = group.box.querySelector("tbody");
  for (const row of group.rows.slice(body.rows.length, count)) {
    const [, , file, field, place, reference, title, value, suggestion, message] = row;
    const line = add(body, "tr");
    const isWholeFile = title === undefined;
    if (isWholeFile) {
      const cell = add(line, "td", place);
      cell.colSpan = 4;
      add(cell, "small", reference);
    } else {
      const unit = add(line, "td", reference || title);
      if (reference && title !== value) add(unit, "small", title);
      add(line, "td", field);
      const cell = add(line, "td");
      compared(cell, value, suggestion, "del");
      if (message) add(cell, "small", message);
      compared(add(line, "td"), suggestion, value, "ins");
    }
    const where = add(line, "td", isWholeFile ? "" : place);
    if (!data.single) add(where, "small", data.files[file].split(/[\\/]/).pop()).title = data.files[file];
  }
  group.box.querySelector("button").hidden = body.rows.length >= group.rows.length;
}

function filter() {
  const { severity, rule, fonds, search } = form.elements;
  const wanted = search.value.trim().toLowerCase();
  groups.forEach((group, number) => {
    const { box } = group;
    const chosen = ["", box.dataset.severity].includes(severity.value) && ["", `${number}`].includes(rule.value);
    const inMessage = box.querySelector(".message").textContent.toLowerCase().includes(wanted);
    group.rows = (chosen ? group.all : []).filter(
      (row) =>
        (fonds.value === "" || row[1].includes(Number(fonds.value))) &&
        (inMessage || `${data.files[row[2]]} ${row.slice(3).join(" ")}`.toLowerCase().includes(wanted)),
    );
    box.hidden = group.rows.length === 0;
    box.querySelector(".count").textContent = group.rows.length.toLocaleString(document.documentElement.lang);
    box.querySelector("tbody").replaceChildren();
  });
  const shown = groups.filter((group) => !group.box.hidden);
  const few = shown.length === 1 || shown.reduce((sum, group) => sum + group.rows.length, 0) <= 30;
  for (const group of shown) {
    group.box.open = few;
    if (few) draw(group, PAGE);
  }
  document.getElementById("no-match").hidden = shown.length > 0;
}

for (const group of groups) {
  const drawn = () => group.box.querySelector("tbody").rows.length;
  group.box.addEventListener("toggle", () => group.box.open && draw(group, PAGE));
  group.box.querySelector("button").addEventListener("click", () => draw(group, drawn() + 5 * PAGE));
}
if (form) {
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  filter();
}

// The pieces that all sections are built of. Text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en");
const counted = (count, noun, plural = `${noun}s`) =>
  `${number(count)} ${count === 1 ? noun : plural}`;
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const decimal = (value, digits = 2) => (value === null ? "–" : value.toFixed(digits));

/** Only all is 100%, and only none is 0%. */
function percent(share) {
  if (share === null) return "–";
  if (share > 0 && share < 0.01) return "<1%";
  return `${share < 1 ? Math.min(Math.round(100 * share), 99) : 100}%`;
}

/** Sets attributes and `on...` listeners, and appends the children that are not false or null. */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity))
    if (child !== false && child != null) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const quiet = (...children) => html("p", { class: "quiet" }, children);

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(element, ...children) {
  element.replaceChildren();
  return filled(element, {}, children);
}

function table(headings, rows, attributes = {}) {
  const head = html(
    "tr",
    {},
    headings.map((heading) => html("th", { scope: "col" }, heading)),
  );
  return html("table", attributes, html("thead", {}, head), html("tbody", {}, rows));
}

function row(heading, cells, attributes = {}) {
  return html(
    "tr",
    attributes,
    html("th", { scope: "row" }, heading),
    cells.map((cell) => html("td", {}, cell)),
  );
}

/** Puts the first items into `holder`, and gives the button that adds more. */
function paged(holder, items, render, pageSize) {
  let shown = 0;
  const button = html("button", { class: "more" });
  function add(count) {
    const end = items.length - shown <= 1.25 * count ? items.length : shown + count;
    const added = Array.from(items.slice(shown, end), (item, at) => render(item, shown + at));
    filled(holder, {}, added);
    shown = end;
    button.hidden = shown === items.length;
    button.textContent = `Show more (${number(items.length - shown)} left)`;
    return added[0];
  }
  button.addEventListener("click", () => {
    const first = add(Math.max(5 * pageSize, shown));
    (first.querySelector("summary, button") ?? first).focus({ preventScroll: true });
  });
  add(pageSize);
  return button;
}

const paint = (community) => `background:${community.colour};color:${community.ink}`;
const chip = (community) =>
  html("span", { class: "chip", style: paint(community) }, community.mark);

function badge(community, text = community.name) {
  return html("span", { class: "badge" }, chip(community), html("span", {}, text));
}

function meter(share, colour) {
  return html(
    "span",
    { class: "meter" },
    html("span", { style: `width:${100 * share}%;background:${colour}` }),
  );
}

/** One bar of `[community, size]` parts. What they leave of the total is grey. */
function stack(parts, total) {
  const seen = parts.filter(([, size]) => size >= total / 200);
  const rest = seen.reduce((left, [, size]) => left - size, total);
  const part = ([community, size]) =>
    html(
      "span",
      {
        style: `flex-grow:${size};${paint(community)}`,
        title: `${community.mark} ${community.name}: ${percent(size / total)}`,
      },
      html("b", {}, community.mark),
    );
  return html("div", { class: "stack" }, seen.map(part), rest > 0 && part([OTHERS, rest]));
}

function nodeButton(node, remark) {
  const onclick = () => follow(node);
  return html(
    "button",
    { class: "node", onclick },
    data.nodes[node],
    remark ? html("small", {}, remark) : null,
  );
}

function nodeList(nodes, remarkOf = () => null, pageSize = 120) {
  const list = html("div", { class: "nodes" });
  return [list, paged(list, nodes, (node) => nodeButton(node, remarkOf(node)), pageSize)];
}

// A story is some nodes and what they have in common: { title, nodes, about, remarkOf }.

function showStory({ title, nodes, about, remarkOf }) {
  hideTip();
  fill(byId("names-title"), title);
  fill(byId("names-body"), about, nodeList(nodes, remarkOf));
  byId("names").showModal();
}

function showTip({ title, nodes, about, remarkOf }, x, y) {
  const most = 14;
  const names = nodes
    .slice(0, most)
    .map((node) => data.nodes[node] + (remarkOf ? ` (${remarkOf(node)})` : ""))
    .join(", ");
  const rest =
    nodes.length > most &&
    quiet(`and ${number(nodes.length - most)} more; click or press Enter for all`);
  const tip = fill(
    byId("tip"),
    html("p", {}, html("b", {}, title)),
    about,
    html("p", {}, names),
    rest,
  );
  tip.hidden = false;
  const { width, height } = tip.getBoundingClientRect();
  tip.style.left = `${Math.max(8, x + 24 + width < innerWidth ? x + 16 : x - 16 - width)}px`;
  tip.style.top = `${Math.max(8, y + 24 + height < innerHeight ? y + 16 : y - 16 - height)}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}

/** The listeners of a mark that names its nodes when pointed at, and lists them when clicked. */
function telling(storyAt) {
  return {
    onpointermove: (event) => showTip(storyAt(event), event.clientX, event.clientY),
    onpointerleave: hideTip,
    onclick: (event) => showStory(storyAt(event)),
  };
}

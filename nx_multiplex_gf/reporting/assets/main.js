// The summary, the scales and the citation; and the start of the page.

const state = { scale: null, node: null, showsImprobable: false };
const communityCount = (scale) => counted(scale.count, "community", "communities");

function showSummary(scale) {
  const figures = [
    [number(scale.count), scale.count === 1 ? "community" : "communities"],
    data.layers.length > 1 && [number(scale.nMovers), moversLabel(scale.nMovers)],
    [decimal(scale.modularity, 3), "modularity"],
  ];
  fill(
    byId("figures"),
    figures
      .filter(Boolean)
      .map(([value, label]) => html("div", {}, html("dt", {}, label), html("dd", {}, value))),
  );
  fill(byId("shares"), sizeStack(scale), quiet("The communities, by size"));
  byId("overview").hidden = false;
  fill(
    byId("sentences"),
    scale.sentences.map((text) => html("p", {}, text)),
  );
  const sample = `To keep this file small, it holds a random sample of ${number(data.nodes.length)} nodes. The charts, the lists of nodes and the search use that sample. This summary and the communities' totals count all nodes.`;
  const doubts = isSample ? [...scale.doubts, sample] : scale.doubts;
  fill(
    byId("doubts").lastElementChild,
    doubts.map((text) => html("li", {}, text)),
  );
  byId("doubts").hidden = !doubts.length;
}

function moversLabel(count) {
  const verb = data.chains.length ? "probably move" : "differ";
  return count === 1 ? `node ${verb}s` : `nodes ${verb}`;
}

function showChange(scale) {
  if (data.chains.length) {
    fill(byId("change-view"), movesView());
    showPeriod();
  } else if (data.layers.length > 1) fill(byId("change-view"), layersView(scale));
  else
    fill(
      byId("change-view"),
      quiet(
        "This network has one layer, so no node can move. Search for a node, or pick a member above, to see its community.",
      ),
    );
}

function scalesView(current) {
  if (data.scales.length === 1) {
    return html(
      "p",
      {},
      data.isAuto
        ? "No other scale stood out in this network."
        : "This report has one scale. A result of auto=True, or of --auto, brings the others that the network supports.",
    );
  }
  const scaleRow = (scale, index) => {
    const facts = [
      scale.parameters,
      data.layers.length > 1 && `${number(scale.nMovers)} ${moversLabel(scale.nMovers)}`,
      ...data.groupings.map(
        ({ title }, at) =>
          `NMI ${decimal(scale.matches[at])} with ${title ? `“${title}”` : "the groups"}`,
      ),
    ];
    const button = html(
      "button",
      { "aria-pressed": index === current.index, onclick: () => switchScale(index) },
      scaleName(index),
    );
    return html(
      "li",
      {},
      button,
      html("div", {}, sizeStack(scale), quiet(facts.filter(Boolean).join(" · "))),
    );
  };
  return [
    quiet(
      "A network can have groups within groups. Pick a scale, here or at the top, and the whole page follows. Each scale numbers and colours its communities anew.",
    ),
    html("ul", { class: "card" }, data.scales.map(scaleRow)),
  ];
}

const sizeStack = (scale) =>
  stack(
    scale.communities.map((community) => [community, community.nPairs]),
    scale.nPairs,
  );
const scaleName = (index) =>
  `${communityCount(data.scales[index])}${index === data.chosen ? " (chosen)" : ""}`;

const nodeCell = (node) => data.nodeCells[node] ?? data.nodes[node];
const layerCell = (layer) => data.layerCells[layer] ?? data.layers[layer];

function communityLines({ labels }) {
  const byLayer = data.layers.map(() => []);
  for (let node = 0; node < data.nodes.length; node++) {
    for (let pair = firstPair[node]; pair < firstPair[node + 1]; pair++) {
      byLayer[layerOf[pair]].push(
        `${nodeCell(node)},${layerCell(layerOf[pair])},${labels[pair]}\n`,
      );
    }
  }
  return ["node,layer,community\n", ...byLayer.map((lines) => lines.join(""))];
}

function changeLines(scale) {
  const byTime = data.layers.map(() => []);
  const add = (node, before, after) => {
    const ends = `${scale.labels[before]},${scale.labels[after]}`;
    byTime[placeOf[layerOf[after]]].push(
      `${nodeCell(node)},${layerCell(layerOf[after])},${ends},${scale.percents[after] / 100}\n`,
    );
  };
  scale.eachMove(add, true);
  return ["node,layer,before,after,probability\n", ...byTime.map((lines) => lines.join(""))];
}

function downloadButton(name, linesOf) {
  const download = `${name}${isSample ? "-sample" : ""}.csv`;
  const onclick = () => {
    const href = URL.createObjectURL(
      new Blob(linesOf(state.scale), { type: "text/csv;charset=utf-8" }),
    );
    html("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return html("button", { onclick }, `Download ${download}`);
}

/** Where the browser keeps the clipboard closed, the text stays selected for the reader to copy. */
function copy(button) {
  getSelection().selectAllChildren(byId(button.dataset.copy));
  button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

/** Redraws the page, and keeps the section that is being read where it is. */
async function switchScale(index) {
  byId("scale").selectedIndex = index;
  const scale = await Scale.at(index);
  if (byId("scale").selectedIndex !== index) return;
  const inTable = byId("scales").contains(document.activeElement);
  const sections = [...document.querySelectorAll("section")];
  const anchor = inTable
    ? byId("other-scales")
    : sections.find((each) => each.getBoundingClientRect().bottom > 140);
  const top = anchor?.getBoundingClientRect().top;
  state.scale = scale;
  for (const section of sections) section.hidden = false;
  showSummary(scale);
  fill(byId("communities"), communityList(scale));
  showChange(scale);
  showPath();
  fill(byId("scales"), scalesView(scale));
  fill(byId("methods").firstElementChild, scale.methods);
  fill(byId("call"), scale.call);
  if (anchor) scrollBy(0, anchor.getBoundingClientRect().top - top);
  if (inTable) byId("scales").querySelector("[aria-pressed=true]").focus({ preventScroll: true });
}

function listen() {
  byId("search").addEventListener("input", search);
  byId("scale").addEventListener("change", (event) => switchScale(event.target.selectedIndex));
  byId("close-names").addEventListener("click", () => byId("names").close());
  byId("names").addEventListener("click", ({ target, clientX: x, clientY: y }) => {
    const box = byId("names").getBoundingClientRect();
    if (
      target === byId("names") &&
      (x < box.left || x > box.right || y < box.top || y > box.bottom)
    )
      target.close();
  });
  for (const button of document.querySelectorAll("[data-copy]"))
    button.addEventListener("click", () => copy(button));
  // In a notebook's frame, a plain link would load the notebook.
  for (const link of document.querySelectorAll("nav a")) {
    link.addEventListener("click", (event) => {
      const section = document.querySelector(link.getAttribute("href"));
      event.preventDefault();
      section.scrollIntoView();
      section.focus({ preventScroll: true });
    });
  }
  addEventListener(
    "resize",
    () => alluvial && alluvial.width !== byId("chart").clientWidth && drawChart(),
  );
}

fill(byId("size"), data.size);
fill(
  byId("scale"),
  data.scales.map((_, index) => html("option", { value: index }, scaleName(index))),
);
fill(
  byId("methods").lastElementChild,
  data.references.map((text) => html("li", {}, text)),
);
fill(byId("call-note"), data.callNote);
fill(
  byId("downloads"),
  downloadButton("communities", communityLines),
  data.chains.length > 0 && downloadButton("changes", changeLines),
);
if (!data.chains.length) {
  const [link, title] =
    data.layers.length > 1
      ? ["Layers", "How do the layers agree, and who differs?"]
      : ["Nodes", "Where is a node?"];
  fill(byId("change-link"), link);
  fill(byId("change-title"), title);
}
byId("scale").hidden = data.scales.length === 1;
byId("bar").hidden = false;
byId("waiting").hidden = true;
await switchScale(data.chosen);
listen();

// Finding a node, and showing its path.

/** Without case and accents. */
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
let foldedNames = null;
let foldedWholes = null;

/** The page shortens a long name. Its cell in the CSV has the whole. */
const wholeName = (node) =>
  data.nodeCells[node]?.replace(/^"|"$/g, "").replaceAll('""', '"') ?? "";

/** The nodes whose names hold the text: equal names first, then those that begin with it. */
function matchesOf(text) {
  foldedNames ??= data.nodes.map(folded);
  foldedWholes ??= data.nodes.map((_, node) => folded(wholeName(node)));
  const wanted = folded(text);
  const rank = (node) =>
    (data.nodes[node] !== text) +
    (foldedNames[node] !== wanted && foldedWholes[node] !== wanted) +
    !foldedNames[node].startsWith(wanted);
  const holds = (node) => foldedNames[node].includes(wanted) || foldedWholes[node].includes(wanted);
  return nodesWhere(holds).sort((one, other) => rank(one) - rank(other));
}

/** The best match is shown at once, and the others are offered. */
function search() {
  const text = byId("search").value;
  const [best = null, ...others] = text.trim() ? matchesOf(text) : [];
  state.node = best;
  fill(
    byId("matches"),
    text.trim() !== "" &&
      best === null &&
      html("p", {}, `No node${isSample ? " of the sample" : ""} has “${text}” in its name.`),
    others.length > 0 && [
      html("h4", {}, counted(others.length, "other match", "other matches")),
      nodeList(others, undefined, 10),
    ],
  );
  showPath();
  if (text.trim()) byId("change").scrollIntoView();
}

function follow(node) {
  byId("names").close();
  byId("search").value = node === null ? "" : data.nodes[node];
  fill(byId("matches"));
  state.node = node;
  showPath();
  byId("change").scrollIntoView();
  byId("change").focus({ preventScroll: true });
}

function showPath() {
  fill(byId("path"), state.node !== null && pathCard(state.scale, state.node));
  if (!alluvial) return;
  const chains =
    state.node === null ? [] : pairsOf(state.node).map((pair) => chainOf[layerOf[pair]]);
  if (chains.length && !chains.includes(period.chain)) setPeriod(wholeChain(chains[0]));
  else alluvial.follow(state.node);
}

function pathCard(scale, node) {
  const stays = scale.staysOf(node);
  const list = html("tbody");
  const arrival = ({ chain, pairs }, at) =>
    data.chains.length > 0 &&
    chain === stays[at - 1]?.chain &&
    `moved here with probability ${chanceText(scale.percents[pairs[0]])}`;
  const stayRow = (stay, at) =>
    html(
      "tr",
      {},
      data.layers.length > 1 &&
        html(
          "th",
          { scope: "row" },
          layersOfStay(stay).replace(
            /^\d{1,3}\b/,
            stay.pairs.length > 1 ? "layers $&" : "layer $&",
          ),
        ),
      html("td", {}, badge(scale.community(stay.label))),
      html("td", { class: "quiet" }, [arrival(stay, at), groupsOfStay(stay)].filter(Boolean).join("; ")),
    );
  return html(
    "div",
    { class: "card" },
    html(
      "div",
      { class: "heading" },
      html("h3", {}, `${data.nodes[node].replace(/^\d+$/, "Node $&")} ${verdict(scale, stays)}`),
      html("button", { onclick: () => follow(null) }, "Clear"),
    ),
    html("table", {}, list),
    paged(list, stays, stayRow, 6),
  );
}

function verdict(scale, stays) {
  if (!stays.length) return "has no edge in any layer";
  if (stays.every((stay) => stay.label === stays[0].label)) {
    return `${data.chains.length ? "stays" : "is"} in community ${stays[0].label}`;
  }
  const arrivals = stays.filter((stay, at) => stay.chain === stays[at - 1]?.chain);
  if (!data.chains.length || !arrivals.length)
    return `is in ${new Set(stays.map((stay) => stay.label)).size} communities`;
  const probable = arrivals.filter((stay) => scale.isProbable(stay.pairs[0]));
  if (!probable.length) return "probably does not move";
  if (probable.length > 2) return `moves ${probable.length} times`;
  return `moves ${probable.map((stay) => data.when[layerOf[stay.pairs[0]]]).join(" and ")}`;
}

/** The node's own known groups during a stay. */
function groupsOfStay({ pairs }) {
  return data.groupings
    .flatMap(({ title, names }, at) => {
      const groups = [...new Set(pairs.map((pair) => groupOf[at][pair]))].filter(Boolean);
      return groups.length
        ? `${title || "group"}: ${groups.map((group) => names[group - 1]).join(", ")}`
        : [];
    })
    .join("; ");
}

// Who moved, and when: the alluvial view with its controls, and the list of the moves.

const period = { chain: 0, first: 0, last: (data.chains[0]?.layers.length ?? 0) - 1 };
let alluvial = null;

/** The probability that a node moves on arriving in a layer. None is called certain. */
const chanceOf = (node, layer) => state.scale.percents[pairIn(node, layer)];
const chanceText = (percents) => (percents >= 99 ? "≥99%" : percents ? `${percents}%` : "<1%");

function moveStory(nodes, layer, source, target) {
  const about = html(
    "div",
    { class: "route" },
    quietly("from"),
    badge(source),
    quietly("to"),
    badge(target),
  );
  return {
    title: `${counted(nodes.length, "node moves", "nodes move")} ${data.when[layer]}`,
    nodes,
    about,
    remarkOf: (node) => chanceText(chanceOf(node, layer)),
  };
}

const quietly = (text) => html("span", { class: "quiet" }, text);
const periodLayers = () => data.chains[period.chain].layers.slice(period.first, period.last + 1);

function movesView() {
  return [
    html(
      "div",
      { class: "card" },
      html("div", { id: "period", class: "controls" }),
      html("div", { id: "chart" }),
      html("div", { id: "rate" }),
    ),
    quiet(
      "Each lane is a community, as thick as it is large. A ribbon between lanes is a move, and is paler the less probable it is. Point at one to name its nodes, or use the left and right arrow keys. A node with no edge in a layer is left out there.",
    ),
    state.scale.changeRate &&
      quiet(
        "A move's probability is that of a change at that step or one step to either side, under a block model fitted to the edges. On real networks it tends to be too sure.",
      ),
    html("div", { id: "move-list" }),
  ];
}

function choice(label, names, selected, onchoose) {
  const options = names.map((name) => html("option", {}, name));
  const select = html(
    "select",
    { "aria-label": label, onchange: () => onchoose(select.selectedIndex) },
    options,
  );
  select.selectedIndex = selected;
  return html("label", {}, label, select);
}

/** Changes the period, and keeps the keyboard on the control that did. */
function setPeriod(changes) {
  const focused = [...byId("period").querySelectorAll("select")].indexOf(document.activeElement);
  Object.assign(period, changes);
  showPeriod();
  byId("period").querySelectorAll("select")[focused]?.focus();
}

const wholeChain = (chain) => ({ chain, first: 0, last: data.chains[chain].layers.length - 1 });

function showPeriod() {
  const names = data.chains[period.chain].layers.map((layer) => data.layers[layer]);
  fill(
    byId("period"),
    data.chains.length > 1 &&
      choice(
        "Chain",
        data.chains.map((chain) => chain.name),
        period.chain,
        (chain) => setPeriod(wholeChain(chain)),
      ),
    names.length > 2 && [
      choice("From", names.slice(0, -1), period.first, (first) =>
        setPeriod({ first, last: Math.max(period.last, first + 1) }),
      ),
      choice("to", names.slice(1), period.last - 1, (at) =>
        setPeriod({ last: at + 1, first: Math.min(period.first, at) }),
      ),
    ],
    state.scale.nImprobable > 0 && improbableSwitch(),
  );
  drawChart();
  fill(byId("move-list"), moveList(state.scale));
}

function improbableSwitch() {
  const onchange = () => {
    state.showsImprobable = box.checked;
    drawChart();
    fill(byId("move-list"), moveList(state.scale));
  };
  const box = html("input", { type: "checkbox", id: "improbable", onchange });
  box.checked = state.showsImprobable;
  return html("label", {}, box, `Show ${counted(state.scale.nImprobable, "improbable move")} too`);
}

/** The expected share of the nodes that change at each step, below the lanes and aligned to them. */
function rateChart({ scale, layers, width, step }) {
  const rates = layers.map((layer, column) => (column && scale.changeRate[layer]) || 0);
  // An axis of at least 5% keeps a network without change from looking restless.
  const most = Math.max(Math.ceil(20 * largest(rates)) / 20, 0.05);
  const [top, base] = [24, 84];
  const barWidth = Math.min(Math.max(0.6 * step, 1), 28);
  const bar = (rate, column) =>
    svg(
      "rect",
      {
        class: "rate",
        x: alluvial.x(column - 0.5) - barWidth / 2,
        y: base - ((base - top) * rate) / most,
        width: barWidth,
        height: ((base - top) * rate) / most,
      },
      svg("title", {}, `${(100 * rate).toFixed(1)}% ${data.when[layers[column]]}`),
    );
  const title = `Rate of change: the expected share of nodes that move, from 0 to ${percent(most)}`;
  const rule = (y) => svg("path", { class: "rule", d: `M${alluvial.x(0)} ${y}H${width}` });
  return svg(
    "svg",
    { width, height: base + 4, role: "img", "aria-label": title },
    svg("text", { x: 0, y: 14 }, width > 480 ? title : `Rate of change, 0 to ${percent(most)}`),
    [top, base].map(rule),
    rates.map((rate, column) => rate > 0 && bar(rate, column)),
  );
}

function drawChart() {
  alluvial = new Alluvial(state.scale, periodLayers(), Math.max(byId("chart").clientWidth, 200));
  alluvial.follow(state.node);
  fill(byId("rate"), state.scale.changeRate && rateChart(alluvial));
  const { nFlows, flows } = alluvial;
  fill(
    byId("chart"),
    alluvial.element,
    nFlows > flows.length &&
      quiet(
        `These are the ${number(flows.length)} largest of ${number(nFlows)} ribbons between the largest communities. Pick a shorter period to see more, or read the list below.`,
      ),
    data.layerNote ? quiet(`The layers are ${data.layerNote}.`) : null,
  );
}

/** The moves that arrive within the period; those that go the same way at once are one. */
function groupedMoves(scale) {
  const moves = new Map();
  const arrivals = new Set(periodLayers().slice(1));
  scale.eachMove((node, before, after) => {
    const [layer, source, target] = [layerOf[after], scale.labels[before], scale.labels[after]];
    if (arrivals.has(layer))
      entry(moves, `${layer} ${source} ${target}`, () => ({
        layer,
        source,
        target,
        nodes: [],
      })).nodes.push(node);
  });
  return [...moves.values()].sort(
    (one, other) =>
      placeOf[one.layer] - placeOf[other.layer] || other.nodes.length - one.nodes.length,
  );
}

function moveList(scale) {
  const moves = groupedMoves(scale);
  const kind = scale.nImprobable && !state.showsImprobable ? "probable move" : "move";
  if (!moves.length) return html("p", { class: "verdict" }, `There is no ${kind} in these layers.`);
  const list = table(["When", "Who, and how probably", "From", "To"], [], { class: "moves" });
  const more = paged(
    list.tBodies[0],
    moves,
    ({ layer, source, target, nodes }, at) => {
      const ends = [source, target].map((label) => scale.community(label));
      const named = nodes.length > 4 ? nodes.slice(0, 3) : nodes;
      const onclick = () => showStory(moveStory(nodes, layer, ...ends));
      const rest =
        named !== nodes &&
        html(
          "button",
          { class: "node", onclick },
          `and ${number(nodes.length - named.length)} more`,
        );
      const who = html(
        "div",
        { class: "nodes" },
        named.map((node) => nodeButton(node, chanceText(chanceOf(node, layer)))),
        rest,
      );
      return row(html("span", {}, data.layers[layer]), [who, ...ends.map((end) => badge(end))], {
        class: moves[at - 1]?.layer === layer ? "again" : "",
      });
    },
    10,
  );
  const total = moves.reduce((sum, move) => sum + move.nodes.length, 0);
  return [
    html("h3", {}, `${counted(total, kind)}, in the order of time`),
    html("div", { class: "card" }, list, more),
  ];
}

// The alluvial view. Each community keeps to one lane, so every ribbon that crosses is a move.

const LABEL_HEIGHT = 20;
const LANE_GAP = 9;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

function cutTo(width, text) {
  if (textWidth(text) <= width) return text;
  const letters = [...text];
  while (letters.length > 1 && textWidth(`${letters.join("")}…`) > width) letters.pop();
  return `${letters.join("")}…`;
}

const curve = (x0, y0, x1, y1) => `C${(x0 + x1) / 2} ${y0} ${(x0 + x1) / 2} ${y1} ${x1} ${y1}`;

class Alluvial {
  /** `layers` are consecutive ones of a chain. */
  constructor(scale, layers, width) {
    Object.assign(this, { scale, layers, width });
    this.column = new Map(layers.map((layer, at) => [layer, at]));
    const longest = largest(scale.lanes.map((label) => textWidth(scale.community(label).name)));
    // On a wide screen the names stand to the left of their lanes, and on a narrow one above.
    this.gutter = width > 700 ? Math.min(Math.max(longest, 120) + 40, 0.28 * width) : 0;
    this.half = Math.max(0.25, Math.min(6, (0.11 * (width - this.gutter)) / layers.length));
    this.step = (width - this.gutter - 2 * this.half - 8) / Math.max(layers.length - 1, 1);
    this.axisHeight = data.hasClock ? 38 : 24;
    this.arrivals = layers.map(() => []);
    scale.eachMove((node, before, after) => {
      const [from, to] = [before, after].map((pair) => this.column.get(layerOf[pair]));
      if (to > 0) this.arrivals[to].push({ node, from, before, after });
    });
    this.tallyHeight = this.arrivals.some((moves) => moves.length) ? (this.gutter ? 34 : 50) : 0;
    this.makeTracks();
    this.placeTracks();
    this.makeFlows();
    this.element = this.draw();
  }

  x(column) {
    return this.gutter + 4 + this.half + column * this.step;
  }

  trackOf(label) {
    return this.tracks.get(label) ?? this.tracks.get(OTHERS.number);
  }

  /** A track is a community's sizes in these layers. The small communities share one. */
  makeTracks() {
    const { scale, layers } = this;
    const drawn = scale.lanes.map((label) => scale.community(label));
    const rest = scale.layerSizes.map((size, layer) =>
      drawn.reduce((left, each) => left - each.sizes[layer], size),
    );
    this.tracks = new Map();
    for (const community of [...drawn, { ...OTHERS, sizes: rest }]) {
      const sizes = layers.map((layer) => community.sizes[layer]);
      if (!largest(sizes)) continue;
      const name = cutTo(this.width - this.gutter - 40, community.name);
      const labelWidth = 30 + textWidth(name);
      const labelX = Math.min(
        this.x(sizes.findIndex(Boolean)) - this.half,
        this.width - labelWidth,
      );
      const end = Math.max(this.x(sizes.findLastIndex(Boolean)), labelX + labelWidth);
      this.tracks.set(community.number, { community, sizes, name, labelX, end });
    }
  }

  /** Tracks that never meet share a lane. */
  placeTracks() {
    const lanes = [];
    const margin = Math.min(this.step, 24);
    for (const track of this.tracks.values()) {
      const isApart = (other) =>
        other.end + margin < track.labelX || track.end + margin < other.labelX;
      const lane = lanes.findLast((tracks) => tracks.every(isApart));
      if (lane) lane.push(track);
      else lanes.push([track]);
    }
    const heights = lanes.map((tracks) => largest(tracks.flatMap((track) => track.sizes)));
    const total = heights.reduce((sum, height) => sum + height, 0);
    this.unit = Math.min(16, Math.max(this.gutter ? 380 : 260, 16 * lanes.length) / (total || 1));
    let y = this.axisHeight + this.tallyHeight + 4;
    lanes.forEach((tracks, at) => {
      const height = Math.max(heights[at] * this.unit, 10);
      const top = y + (this.gutter && tracks.length === 1 ? 0 : LABEL_HEIGHT);
      const middle = top + height / 2;
      const [first] = tracks.sort((one, other) => one.labelX - other.labelX);
      for (const track of tracks) Object.assign(track, { labelY: y, middle });
      if (this.gutter)
        Object.assign(first, {
          labelX: 0,
          labelY: middle - 9.5,
          name: cutTo(this.gutter - 32, first.name),
        });
      y = top + height + LANE_GAP;
    });
    this.bottom = y;
  }

  /** A flow is the nodes that go from one track in one column to another in a later one. */
  makeFlows() {
    const flows = new Map();
    this.arrivals.forEach((moves, to) =>
      moves.forEach(({ node, from, before, after }) => {
        const [source, target] = [
          this.trackOf(this.scale.labels[before]),
          this.trackOf(this.scale.labels[after]),
        ];
        if (from === undefined || source === target) return;
        const key = `${from} ${to} ${source.community.number} ${target.community.number}`;
        const flow = entry(flows, key, () => ({ from, to, source, target, nodes: [], sum: 0 }));
        flow.nodes.push(node);
        flow.sum += this.scale.percents[after] / 100;
      }),
    );
    // The shared track's ribbons are large only because they add up many, so they rank last.
    const rank = (flow) =>
      flow.nodes.length /
      ([flow.source, flow.target].includes(this.tracks.get(OTHERS.number)) ? Infinity : 1);
    const most = Math.max(200, Math.min(25 * this.layers.length, 1500));
    this.nFlows = flows.size;
    this.flows = [...flows.values()].sort((one, other) => rank(other) - rank(one)).slice(0, most);
    this.flows.sort((one, other) => one.to - other.to || one.source.middle - other.source.middle);
    this.attach("source", "from", "target", "y0");
    this.attach("target", "to", "source", "y1");
  }

  /** Ribbons to a higher lane take the top of a bar, and the others its bottom. */
  attach(own, column, other, y) {
    for (const track of this.tracks.values()) {
      track[y] = track.sizes.map((size) =>
        [-1, 1].map((side) => track.middle + (side * size * this.unit) / 2),
      );
    }
    const distance = (flow) => Math.abs(flow.source.middle - flow.target.middle);
    for (const flow of this.flows.toSorted((a, b) => distance(b) - distance(a))) {
      const edges = flow[own][y][flow[column]];
      const [side, inward] = flow[other].middle < flow[own].middle ? [0, 1] : [1, -1];
      flow[y] = edges[side] + (inward * flow.nodes.length * this.unit) / 2;
      edges[side] += inward * flow.nodes.length * this.unit;
    }
  }

  draw() {
    const tracks = [...this.tracks.values()];
    this.trail = svg("g");
    return svg(
      "svg",
      {
        id: "alluvial",
        width: this.width,
        height: this.bottom + this.axisHeight,
        style: `--ribbon:${this.flows.length > 150 ? 0.55 : 0.85}`,
        tabindex: 0,
        role: "application",
        "aria-label":
          "Communities over time. The arrow keys go through the moves, and Enter lists a move's nodes.",
        onkeydown: (event) => this.onKey(event),
        onblur: () => this.point(null),
      },
      this.drawAxis(),
      this.drawTally(),
      tracks.map((track) => this.drawTrack(track)),
      this.flows.map((flow, at) => this.drawFlow(flow, at)),
      this.trail,
      tracks.map((track) => this.drawLabel(track)),
    );
  }

  /** As many names as fit. A clock has its date above it, once for each day. */
  drawAxis() {
    const split = (name) =>
      data.hasClock ? name.split(" ") : [null, cutTo(Math.max(150, this.step - 12), name)];
    const names = this.layers.map((layer) => split(data.layers[layer]));
    const room = largest(names.map(([, name]) => textWidth(name))) + 14;
    const every = Math.ceil(room / this.step);
    const marks = [];
    const free = [-Infinity, -Infinity];
    const write = (column, text, line) => {
      const width = textWidth(text) * (line ? 1.1 : 1);
      const x = Math.max(
        0,
        Math.min(this.x(column) - (line ? this.half : width / 2), this.width - width),
      );
      if (x < free[line]) return false;
      free[line] = x + width + 6;
      for (const y of [this.axisHeight - 10 - 15 * line, this.bottom + 16 + 15 * line]) {
        marks.push(svg("text", { x, y, "font-weight": line ? 700 : 400 }, text));
      }
      return true;
    };
    let sinceDay = 0;
    names.forEach(([day, name], column) => {
      if (day && day !== names[column - 1]?.[0] && write(column, day, 1)) sinceDay = 0;
      if (sinceDay++ % every || !write(column, name, 0)) return;
      marks.push(
        svg("path", {
          class: "rule",
          d: `M${this.x(column)} ${this.axisHeight - 5}V${this.bottom + 2}`,
        }),
      );
    });
    return marks;
  }

  /** A bar for the number of moves in each step, also of those that have no ribbon. */
  drawTally() {
    const most = largest(this.arrivals.map((moves) => moves.length));
    if (!most) return null;
    const base = this.axisHeight + this.tallyHeight - 8;
    const width = Math.min(Math.max(0.6 * this.step, 1), 28);
    const bar = (moves, column) => {
      const height = Math.max((24 * moves.length) / most, 2);
      const title = `${counted(moves.length, "node moves", "nodes move")} ${data.when[this.layers[column]]}`;
      const listeners = telling(() => ({ title, nodes: moves.map((move) => move.node) }));
      return svg("rect", {
        class: "tally",
        x: this.x(column - 0.5) - width / 2,
        y: base - height,
        width,
        height,
        ...listeners,
      });
    };
    const caption = svg(
      "text",
      { x: 0, y: this.gutter ? base - 2 : base - 29 },
      `moves, up to ${number(most)}`,
    );
    return [this.arrivals.map((moves, column) => moves.length > 0 && bar(moves, column)), caption];
  }

  drawTrack(track) {
    const { half, unit } = this;
    const bars = [];
    const bands = [];
    track.sizes.forEach((size, column) => {
      if (!size) return;
      const height = Math.max(size * unit, 1);
      bars.push(
        `M${this.x(column) - half} ${track.middle - height / 2}h${2 * half}v${height}h${-2 * half}z`,
      );
      if (!track.sizes[column + 1]) return;
      const [x0, x1] = [this.x(column) + half, this.x(column + 1) - half];
      const [[top0, bottom0], [top1, bottom1]] = [track.y0[column], track.y1[column + 1]];
      bands.push(
        `M${x0} ${top0}${curve(x0, top0, x1, top1)}V${bottom1}${curve(x1, bottom1, x0, bottom0)}z`,
      );
    });
    const fill = track.community.colour;
    const columnAt = (event) =>
      (event.clientX - this.element.getBoundingClientRect().left - this.x(0)) / this.step;
    const within = (column, last) => Math.max(0, Math.min(column, this.layers.length - last));
    const stayers = telling((event) =>
      this.stayStory(track, within(Math.floor(columnAt(event)), 2)),
    );
    const members = telling((event) => {
      const layer = this.layers[within(Math.round(columnAt(event)), 1)];
      return membersStory(track.community, layer, (node) => this.isIn(track, node, layer));
    });
    return svg(
      "g",
      { class: "lane" },
      svg("path", { class: "band", d: bands.join(""), fill, ...stayers }),
      svg("path", { class: "bars", d: bars.join(""), fill, ...members }),
    );
  }

  isIn(track, node, layer) {
    const label = this.scale.labelIn(node, layer);
    return label >= 0 && this.trackOf(label) === track;
  }

  stayStory(track, column) {
    const [one, next] = this.layers.slice(column, column + 2);
    const nodes = nodesWhere((node) => this.isIn(track, node, one) && this.isIn(track, node, next));
    const title = `${counted(nodes.length, "node stays", "nodes stay")} from ${data.layers[one]} to ${data.layers[next]}`;
    return { title, nodes, about: html("p", {}, badge(track.community)) };
  }

  /** A node that was absent for a while runs on in its lane, and crosses in the last step. */
  drawFlow(flow, at) {
    const [start, x0, x1] = [
      this.x(flow.from) + this.half,
      this.x(flow.to - 1) + this.half,
      this.x(flow.to) - this.half,
    ];
    const d = `M${start} ${flow.y0}H${x0}${curve(x0, flow.y0, x1, flow.y1)}`;
    const height = flow.nodes.length * this.unit;
    const gradient = svg(
      "linearGradient",
      { id: `flow-${at}`, gradientUnits: "userSpaceOnUse", x1: 0, x2: 0, y1: flow.y0, y2: flow.y1 },
      svg("stop", { offset: 0.2, "stop-color": flow.source.community.colour }),
      svg("stop", { offset: 0.8, "stop-color": flow.target.community.colour }),
    );
    const [top0, top1] = [flow.y0 - height / 2, flow.y1 - height / 2];
    const outline = `M${start} ${top0}H${x0}${curve(x0, top0, x1, top1)}v${height}${curve(x1, top1 + height, x0, top0 + height)}H${start}z`;
    const paintedBy = `url(#flow-${at})`;
    // An outline keeps a steep ribbon from thinning to nothing.
    const thickness = Math.min(0.15 * this.step, 0.5 + Math.sqrt(height) / 2);
    flow.element = svg(
      "g",
      {
        class: "move",
        opacity: 0.2 + (0.8 * flow.sum) / flow.nodes.length,
        ...telling(() => this.flowStory(flow)),
        onpointerenter: () => this.point(flow),
        onpointerleave: () => this.point(null),
      },
      gradient,
      svg("path", {
        class: "ribbon",
        d: outline,
        style: `fill:${paintedBy}`,
        stroke: paintedBy,
        "stroke-width": Math.max(thickness, 0.8),
      }),
      svg("path", { class: "reach", d, "stroke-width": 7 }),
    );
    return flow.element;
  }

  flowStory({ nodes, to, source, target }) {
    return moveStory(nodes, this.layers[to], source.community, target.community);
  }

  /** Pointing at a community's name brings out its ribbons. */
  drawLabel(track) {
    const { community, labelX: x, labelY: y } = track;
    const own = this.flows.filter((flow) => flow.source === track || flow.target === track);
    const light = (on) => () => own.forEach((flow) => flow.element.classList.toggle("active", on));
    return svg(
      "g",
      { onpointerenter: light(true), onpointerleave: light(false) },
      svg("rect", { x, y: y + 2, width: 22, height: 15, rx: 4, fill: community.colour }),
      svg(
        "text",
        { class: "number", x: x + 11, y: y + 13.5, style: `fill:${community.ink}` },
        community.mark,
      ),
      svg("text", { class: "name", x: x + 27, y: y + 14 }, track.name),
    );
  }

  point(flow) {
    this.active?.element.classList.remove("active");
    this.active = flow;
    if (flow) flow.element.classList.add("active");
    else hideTip();
  }

  onKey(event) {
    const at = this.flows.indexOf(this.active);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: this.flows.length - 1 }[
      event.key
    ];
    if (event.key === "Escape") this.point(null);
    else if (event.key === "Enter" && this.active) showStory(this.flowStory(this.active));
    else if (next !== undefined && this.flows.length) {
      this.point(this.flows.at(Math.max(next, -1) % this.flows.length));
      this.active.element.scrollIntoView({ block: "nearest" });
      const { right, top, height } = this.active.element.getBoundingClientRect();
      showTip(this.flowStory(this.active), right, top + height / 2);
    } else return;
    event.preventDefault();
  }

  /** Draws the path of a node, dotted where it is absent; null draws none. */
  follow(node) {
    const pairs =
      node === null ? [] : pairsOf(node).filter((pair) => this.column.has(layerOf[pair]));
    const stops = pairs.map((pair) => [
      this.column.get(layerOf[pair]),
      this.trackOf(this.scale.labels[pair]).middle,
    ]);
    const [solid, dotted] = [[], []];
    stops.slice(1).forEach(([column, y], at) => {
      const [from, y0] = stops[at];
      const x0 = this.x(column - 1);
      (column === from + 1 ? solid : dotted).push(
        `M${this.x(from)} ${y0}H${x0}${curve(x0, y0, this.x(column), y)}`,
      );
    });
    const r = Math.max(2, Math.min(4.5, this.step / 4));
    fill(
      this.trail,
      svg("path", { class: "trail halo", d: solid.join("") }),
      svg("path", { class: "trail", d: solid.join("") }),
      svg("path", { class: "trail gap", d: dotted.join("") }),
      this.step > 6 &&
        stops.map(([column, cy]) =>
          svg("circle", { class: "trail stop", cx: this.x(column), cy, r }),
        ),
    );
    this.element.classList.toggle("following", stops.length > 0);
  }
}

// The report's data, and the questions that the sections ask of it.
// Pairs go node by node, and each node's in the order of time. One with no edge is absent.

const data = JSON.parse(byId("data").textContent);
const OTHERS = {
  number: -1,
  mark: "…",
  name: "smaller communities",
  colour: "var(--other)",
  ink: "black",
};
const isSample = data.nodes.length < data.nNodes;

async function unpacked({ width, bytes }) {
  const text = atob(bytes);
  const deflated = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) deflated[at] = text.charCodeAt(at);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[width](
    await new Response(stream).arrayBuffer(),
  );
}

const [nCopies, layerOf, present, ...groupOf] = await Promise.all(
  [data.nCopies, data.layerOf, data.present, ...data.groupOf].map(unpacked),
);
const firstPair = new Uint32Array(nCopies.length + 1);
nCopies.forEach((count, node) => (firstPair[node + 1] = firstPair[node] + count));

const chainOf = new Uint32Array(data.layers.length);
const placeOf = new Uint32Array(data.layers.length);
data.chains.forEach((chain, at) =>
  chain.layers.forEach((layer, place) => {
    chainOf[layer] = at;
    placeOf[layer] = place;
  }),
);

function pairsOf(node) {
  const pairs = [];
  for (let pair = firstPair[node]; pair < firstPair[node + 1]; pair++)
    if (present[pair]) pairs.push(pair);
  return pairs;
}

/** The node's pair in a layer, or -1 if it is absent there. */
function pairIn(node, layer) {
  for (let pair = firstPair[node]; pair < firstPair[node + 1]; pair++) {
    if (layerOf[pair] === layer) return present[pair] ? pair : -1;
  }
  return -1;
}

function nodesWhere(test) {
  const nodes = [];
  for (let node = 0; node < data.nodes.length; node++) if (test(node)) nodes.push(node);
  return nodes;
}

/** The value under `key`, which is made if there is none. */
function entry(map, key, make) {
  if (!map.has(key)) map.set(key, make());
  return map.get(key);
}

/** One partition. */
class Scale {
  static async at(index) {
    const packed = [data.labels[index], data.percents[index], data.members[index].nodes];
    return new Scale(index, ...(await Promise.all(packed.map(unpacked))));
  }

  constructor(index, labels, percents, members) {
    Object.assign(this, data.scales[index], { index, labels, percents });
    let end = 0;
    this.communities = this.communities.map((community, at) => ({
      ...community,
      members: members.subarray(end, (end += data.members[index].counts[at])),
      sizes: new Uint32Array(data.layers.length),
    }));
    this.described = new Map(this.communities.map((community) => [community.number, community]));
    this.layerSizes = new Uint32Array(data.layers.length);
    for (let pair = 0; pair < labels.length; pair++) {
      if (!present[pair]) continue;
      this.layerSizes[layerOf[pair]]++;
      const community = this.described.get(labels[pair]);
      if (community) community.sizes[layerOf[pair]]++;
    }
  }

  community(label) {
    return (
      this.described.get(label) ?? {
        ...OTHERS,
        number: label,
        mark: String(label),
        name: "a small community",
      }
    );
  }

  /** The node's community in a layer, or -1. */
  labelIn(node, layer) {
    return this.labels[pairIn(node, layer)] ?? -1;
  }

  /** Whether the move that arrives at this pair is more probable than not. */
  isProbable(pair) {
    return this.percents[pair] >= 50;
  }

  /** Calls `visit(node, before, after)` with the two pairs of each move that is shown. */
  eachMove(visit, all = state.showsImprobable) {
    for (let node = 0; node < data.nodes.length; node++) {
      let last = -1;
      for (let pair = firstPair[node]; pair < firstPair[node + 1]; pair++) {
        if (!present[pair]) continue;
        const onward = last >= 0 && chainOf[layerOf[last]] === chainOf[layerOf[pair]];
        const moves = onward && this.labels[last] !== this.labels[pair];
        if (moves && (all || this.isProbable(pair))) visit(node, last, pair);
        last = pair;
      }
    }
  }

  /** A node's stays, as `{ label, pairs }`: along a chain each stretch, and else each community. */
  staysOf(node) {
    const stays = [];
    for (const pair of pairsOf(node)) {
      const label = this.labels[pair];
      const chain = chainOf[layerOf[pair]];
      const open = data.chains.length ? stays.slice(-1) : stays;
      const stay = open.find((each) => each.label === label && each.chain === chain);
      if (stay) stay.pairs.push(pair);
      else stays.push({ label, chain, pairs: [pair] });
    }
    return stays;
  }
}

/** The layers of a stay, in a few words. */
function layersOfStay({ pairs }) {
  const names = pairs.map((pair) => data.layers[layerOf[pair]]);
  if (data.chains.length) return names.length > 1 ? `${names[0]} – ${names.at(-1)}` : names[0];
  return names.length > 8
    ? `${names.slice(0, 6).join(", ")} and ${names.length - 6} more`
    : names.join(", ");
}

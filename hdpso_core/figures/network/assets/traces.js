// From a scene and a round to Plotly's traces. Every mark keeps its place, and only changes layer.

const NEVER = -1;
const GROUP_SCALE = 1.45; // How much larger a mark is that stands for several nodes.

// Small grey and blue marks sink into a dark page, so there they are lighter.
const ON_DARK = [[/#8a8f98|rgba\(138,143,152,([\d.]+)\)/g, "186,196,224"], [/#1f7fc4|rgba\(31,127,196,([\d.]+)\)/g, "77,178,255"]];

function layersOnDark(layers) {
  const lightened = (text, [colour, lighter]) => text.replace(colour, (_, opacity = 1) => `rgba(${lighter},${opacity})`);
  return JSON.parse(ON_DARK.reduce(lightened, JSON.stringify(layers)));
}

function stateAt(round, frame, end) {
  if (round === 0) return "seed";
  if (round === NEVER || round > frame) return "untouched";
  return round === frame && frame < end ? "new" : "earlier";
}

function activeMembers({ nodes, edges }, edge, frame) {
  const drawn = edges.members[edge].filter((node) => nodes.round[node] !== NEVER && nodes.round[node] <= frame);
  return (edges.unseen[edge] ?? []).reduce((sum, [round, count]) => sum + (round <= frame ? count : 0), drawn.length);
}

// From a hyperedge to a node: straight, or along a parabola whose middle is `bend` higher.
function linePoints(from, to, bend) {
  if (!bend) return [from, to, null];
  const points = Array.from({ length: 25 }, (_, step) => from + ((to - from) * step) / 24 + (bend.up * step * (24 - step)) / 144);
  return [...points, null];
}

function layerPoints(layer, panel, frame, end) {
  const { nodes, edges, path, ringed } = panel;
  const pick = (marks, places) => ({ x: places.map((at) => marks.x[at]), y: places.map((at) => marks.y[at]) });
  const inState = (round) => stateAt(round, frame, end) === layer.state;
  const shown = (marks) => [...marks.round.keys()].filter((at) => inState(marks.round[at]));
  const along = (points) => ({ x: points("x"), y: points("y") });
  const lines = panel[layer.marks];
  switch (layer.marks) {
    case "nodes": return pick(nodes, shown(nodes));
    case "edges": return pick(edges, shown(edges));
    case "discs": return pick(nodes, [...nodes.share.keys()]);
    case "ringed": return pick(nodes, ringed);
    case "own": return pick(nodes, panel.own);
    case "band": return pick(nodes, [...nodes.chance.keys()].filter((at) => nodes.round[at] !== 0 && nodes.chance[at] > layer.above && nodes.chance[at] <= layer.up_to));
    case "path": return path;
    default: return along((axis) => lines.edge.flatMap((edge, at) =>
      inState(lines.round[at]) && (lines.distant?.[at] ?? 0) === (layer.distant ?? 0)
        ? linePoints(edges[axis][edge], nodes[axis][lines.node[at]], lines.bend?.[at] && { up: axis === "y" ? lines.bend[at] : 0 })
        : []));
  }
}

// Hollow marks are filled with the page's colour, so that lines stop at their rim.
function layerMarker({ trace: { marker }, marks, state, scale, least }, panel, { x }, frame, viewport, paper) {
  const size = Math.max(least * viewport.unit, scale * viewport.nodeSize);
  if (marks === "discs") return { ...marker, size: panel.nodes.share.map((share) => viewport.discSize * Math.sqrt(share)), opacity: 1, line: { width: 0 } };
  if (marks === "own") return { ...marker, size, opacity: 1, line: { width: 0 } };
  if (marks === "band") return { ...marker, size, opacity: 1, line: { color: marker.color, width: marker.symbol.endsWith("-open") ? 1 : 0 } };
  const inLayer = marks === "ringed" ? panel.ringed : [...panel[marks].round.keys()].filter((at) => stateAt(panel[marks].round[at], frame, panel.end) === state);
  const small = Math.max(least * viewport.unit, size * panel.shrink);
  const sizeOf = (at) => (marks !== "edges" && panel.nodes.group?.[at] ? GROUP_SCALE * size : state === "untouched" && panel[marks].round[at] === NEVER ? small : size);
  const sized = { size: x.length && (small < size || panel.nodes.group) ? inLayer.map(sizeOf) : size, opacity: 1 };
  if (marks === "ringed") return { ...marker, ...sized, line: { width: 3 * viewport.unit, color: marker.color } };
  if (!marker.symbol.endsWith("-open")) return { ...marker, ...sized, line: { color: paper, width: size > 7 ? 1 : 0 } };
  const width = Math.min(2.2 * viewport.unit, Math.max(marks === "nodes" ? 1.1 : 0.6, small / 8));
  return { symbol: marker.symbol.replace("-open", ""), color: paper, ...sized, line: { color: marker.color, width } };
}

// Each hull is a trace, so that fills add up where they overlap.
function hullTraces({ trace, state, hued }, hues, { edges, end }, frame, unit) {
  return [...edges.hull.keys()].filter((edge) => stateAt(edges.round[edge], frame, end) === state).map((edge) => {
    const hue = hues[edge % hues.length];
    const line = { ...trace.line, color: hue ?? trace.line.color, width: trace.line.width * unit };
    return { ...trace, ...edges.hull[edge], line, ...(hued && { fillcolor: `${hue}22` }), meta: `hulls ${state}` };
  });
}

// Shafts and heads, from ring to ring. They are worked out in pixels, as the axes differ in scale.
function arrowTraces({ marks, trace }, panel, viewport) {
  const [shafts, heads, barb] = [[], [], 13 * viewport.unit];
  for (const ends of panel[marks]) {
    const [from, to] = ends.map((node) => [viewport.x(panel.nodes.x[node]), viewport.y(panel.nodes.y[node])]);
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const back = ([x, y], length, turn = 0) => [x - length * Math.cos(angle + turn), y - length * Math.sin(angle + turn)];
    const tip = back(to, viewport.nodeSize);
    shafts.push(from, tip, null);
    heads.push(back(tip, barb, 0.5), tip, back(tip, barb, -0.5), null);
  }
  return [[shafts, trace.line.dash], [heads, "solid"]].map(([points, dash]) => ({
    type: "scatter", mode: "lines", meta: marks, line: { ...trace.line, dash, width: trace.line.width * viewport.unit },
    x: points.map((point) => point && viewport.layoutX(point[0])),
    y: points.map((point) => point && viewport.layoutY(point[1])),
  }));
}

// `frame` is the round whose states are drawn, and `panel.end` the one in which all has settled.
function frameTraces({ layers, hues }, panel, frame, viewport, paper) {
  return layers.flatMap((layer) => {
    if (layer.marks === "hulls") return hullTraces(layer, hues, panel, frame, viewport.unit);
    if (layer.marks === "jumps" || layer.marks === "swaps") return arrowTraces(layer, panel, viewport);
    const [{ marker, line }, points] = [layer.trace, layerPoints(layer, panel, frame, panel.end)];
    return {
      ...layer.trace,
      ...points,
      ...(marker && { marker: layerMarker(layer, panel, points, frame, viewport, paper) }),
      ...(line && { line: { ...line, width: line.width * (panel.lines.edge.length > 300 ? 1 : viewport.unit), simplify: false } }),
      type: "scatter",
      meta: `${layer.marks} ${layer.state}`,
    };
  });
}

// From a scene and a round to Plotly's traces. Every mark keeps its place, and only changes layer.

const NEVER = -1;

function stateAt(round, frame, end) {
  if (round === 0) return "seed";
  if (round === NEVER || round > frame) return "untouched";
  return round === frame && frame < end ? "new" : "earlier";
}

function activeMembers({ nodes, edges }, edge, frame) {
  const drawn = edges.members[edge].filter((node) => nodes.round[node] !== NEVER && nodes.round[node] <= frame);
  return (edges.unseen[edge] ?? []).reduce((sum, [round, count]) => sum + (round <= frame ? count : 0), drawn.length);
}

function layerPoints(layer, panel, frame, end) {
  const { nodes, edges, path, ringed } = panel;
  const pick = (marks, places) => ({ x: places.map((at) => marks.x[at]), y: places.map((at) => marks.y[at]) });
  const inState = (round) => stateAt(round, frame, end) === layer.state;
  const shown = (marks) => [...marks.round.keys()].filter((at) => inState(marks.round[at]));
  const along = (points) => ({ x: points("x"), y: points("y") });
  switch (layer.marks) {
    case "nodes": return pick(nodes, shown(nodes));
    case "edges": return pick(edges, shown(edges));
    case "ringed": return pick(nodes, ringed);
    case "path": return path;
    case "hulls": return along((axis) => shown(edges).flatMap((edge) => [...edges.hull[edge][axis], null]));
    default: return along((axis) => panel[layer.marks].edge.flatMap((edge, at) =>
      inState(edges.round[edge]) ? [edges[axis][edge], nodes[axis][panel[layer.marks].node[at]], null] : []));
  }
}

// Hollow marks are filled with the page's colour, so that lines stop at their rim.
function layerMarker({ trace: { marker }, marks, state, scale, least }, panel, frame, nodeSize, paper) {
  const size = Math.max(least, scale * nodeSize);
  if (marks === "ringed") return { ...marker, size, line: { width: 3, color: marker.color } };
  const small = Math.max(least, size * panel.shrink);
  const width = Math.min(2.2, Math.max(0.7, small / 8));
  const sizes = state === "untouched" && small < size
    ? panel[marks].round.filter((round) => round === NEVER || round > frame).map((round) => (round === NEVER ? small : size))
    : size;
  if (!marker.symbol.endsWith("-open")) return { ...marker, size, line: { color: paper, width: size > 7 ? 1 : 0 } };
  return { symbol: marker.symbol.replace("-open", ""), color: paper, size: sizes, opacity: 1, line: { color: marker.color, width } };
}

// A few hulls get a trace each, so that their fills add up where they overlap.
function singleHulls({ trace, state }, { end, hues }, { edges }, frame) {
  return [...edges.hull.keys()].filter((edge) => stateAt(edges.round[edge], frame, end) === state).map((edge, place) => {
    const hue = hues[edge % hues.length];
    const colours = hue && { line: { color: hue, width: 2.5 }, fillcolor: `${hue}22` };
    return { ...trace, ...edges.hull[edge], ...colours, meta: `hulls ${state}`, showlegend: place === 0 };
  });
}

let webglWorks;
function frameTraces(scene, panel, frame, nodeSize, paper) {
  const webgl = panel.webgl && (webglWorks ??= !!document.createElement("canvas").getContext("webgl"));
  return scene.layers.flatMap((layer) => (layer.marks === "hulls" && panel.fewEdges ? singleHulls(layer, scene, panel, frame) : {
    ...layer.trace,
    ...layerPoints(layer, panel, frame, scene.end),
    ...(layer.trace.marker && { marker: layerMarker(layer, panel, frame, nodeSize, paper) }),
    type: webgl && !["hulls", "path", "ringed"].includes(layer.marks) && layer.state !== "seed" ? "scattergl" : "scatter",
    meta: `${layer.marks} ${layer.state}`,
    showlegend: !!layer.trace.name,
  }));
}

// Turns a scene and a round into traces: the lists of points, each with its look, that are painted.
// They have Plotly's format, so that Plotly can save them. From round to round a mark keeps its
// place, and only moves to another layer. `layers.py` describes the layers, and `panel.py` the
// marks.

const NEVER = -1; // The round of a mark that never turns.
const GROUP_SCALE = 1.45; // How much larger a mark is that stands for several nodes.
const CURVE_STEPS = 24; // A bent line is drawn as so many straight pieces.
// More lines than this stay thin on a projector, or they would merge.
const MOST_SCALED_LINES = 300;
const SMALLEST_OUTLINED = 7; // In pixels. An outline would hide a smaller mark.
const BARB_LENGTH = 13; // Of an arrow's head, in pixels.
const BARB_ANGLE = 0.5; // In radians.

// Small grey and blue marks are hard to see on a dark page, so there they are lighter.
const LIGHTER_ON_DARK = [
  { pattern: /#8a8f98|rgba\(138,143,152,([\d.]+)\)/g, lighter: "186,196,224" },
  { pattern: /#1f7fc4|rgba\(31,127,196,([\d.]+)\)/g, lighter: "77,178,255" },
];

function layersOnDark(layers) {
  let text = JSON.stringify(layers);
  for (const { pattern, lighter } of LIGHTER_ON_DARK) {
    text = text.replace(pattern, (_, opacity = 1) => `rgba(${lighter},${opacity})`);
  }
  return JSON.parse(text);
}

// The state, in this frame, of a mark that turns in `round`. In frame `end` nothing is new any
// more.
function stateAt(round, frame, end) {
  if (round === 0) return "seed";
  if (round === NEVER || round > frame) return "untouched";
  return round === frame && frame < end ? "new" : "earlier";
}

// The places of those of the nodes, hyperedges or lines that are in this state.
function placesInState(marks, state, frame, end) {
  return [...marks.round.keys()].filter((at) => stateAt(marks.round[at], frame, end) === state);
}

// The traces of one frame, from back to front. `paper` is the page's colour.
function frameTraces({ layers, hues }, panel, frame, viewport, paper) {
  const traces = layers.flatMap((layer) => {
    switch (layer.marks) {
      case "hulls":
        return hullTraces(layer, hues, panel, frame, viewport.unit);
      case "jumps":
      case "swaps":
        return arrowTraces(layer, panel, viewport);
      case "lines":
      case "passing":
        return lineTrace(layer, membershipPoints(layer, panel, frame), panel, viewport);
      case "path":
        return lineTrace(layer, panel.path, panel, viewport);
      default:
        return markTrace(layer, panel, frame, viewport, paper);
    }
  });
  return traces.filter(({ x }) => x.length > 0);
}

function layerTrace(layer, parts) {
  return { ...layer.trace, ...parts, type: "scatter", meta: `${layer.marks} ${layer.state}` };
}

function lineTrace(layer, points, panel, viewport) {
  const { line } = layer.trace;
  const scale = panel.lines.edge.length > MOST_SCALED_LINES ? 1 : viewport.unit;
  return layerTrace(layer, {
    ...points,
    line: { ...line, width: line.width * scale, simplify: false },
  });
}

// The lines from hyperedges to their members, with a null after each.
function membershipPoints(layer, panel, frame) {
  const { nodes, edges } = panel;
  const lines = panel[layer.marks];
  const [x, y] = [[], []];
  for (const at of placesInState(lines, layer.state, frame, panel.end)) {
    if ((lines.distant?.[at] ?? 0) !== (layer.distant ?? 0)) continue;
    const [edge, node] = [lines.edge[at], lines.node[at]];
    const bend = lines.bend?.[at];
    if (bend) {
      x.push(...parabola(edges.x[edge], nodes.x[node], 0), null);
      y.push(...parabola(edges.y[edge], nodes.y[node], bend), null);
    } else {
      x.push(edges.x[edge], nodes.x[node], null);
      y.push(edges.y[edge], nodes.y[node], null);
    }
  }
  return { x, y };
}

// Values that go from `from` to `to`, and in the middle lie `bend` above the straight way.
function parabola(from, to, bend) {
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const share = step / CURVE_STEPS;
    return from + (to - from) * share + 4 * bend * share * (1 - share);
  });
}

function markTrace(layer, panel, frame, viewport, paper) {
  const marks = layer.marks === "edges" ? panel.edges : panel.nodes;
  const places = placesInLayer(layer, panel, frame);
  return layerTrace(layer, {
    x: places.map((at) => marks.x[at]),
    y: places.map((at) => marks.y[at]),
    marker: { ...markerLook(layer, panel, places, viewport, paper), opacity: 1 },
  });
}

// The places of the nodes, or of the hyperedges, that a layer of marks draws in this frame.
function placesInLayer(layer, panel, frame) {
  const { nodes } = panel;
  switch (layer.marks) {
    case "nodes":
    case "edges":
      return placesInState(panel[layer.marks], layer.state, frame, panel.end);
    case "ringed":
    case "own":
      return panel[layer.marks];
    case "discs":
      return [...nodes.share.keys()];
    case "band": {
      const inBand = (chance) => chance > layer.above && chance <= layer.up_to;
      return [...nodes.chance.keys()].filter(
        (at) => nodes.round[at] !== 0 && inBand(nodes.chance[at]),
      );
    }
  }
}

// Plotly's marker for a layer: its sizes, its fill and its outline.
function markerLook(layer, panel, places, viewport, paper) {
  const { marker } = layer.trace;
  const { unit } = viewport;
  const isHollow = marker.symbol.endsWith("-open");
  const size = Math.max(layer.least * unit, layer.scale * viewport.nodeSize);
  if (layer.marks === "discs") {
    const sizes = panel.nodes.share.map((share) => viewport.discSize * Math.sqrt(share));
    return { ...marker, size: sizes, line: { width: 0 } };
  }
  if (layer.marks === "own") return { ...marker, size, line: { width: 0 } };
  if (layer.marks === "band")
    return { ...marker, size, line: { color: marker.color, width: isHollow ? 1 : 0 } };

  const unreachedSize = Math.max(layer.least * unit, size * panel.shrink);
  const sizeOf = (at) => {
    if (layer.marks !== "edges" && panel.nodes.group?.[at]) return GROUP_SCALE * size;
    const isUnreached = layer.state === "untouched" && panel[layer.marks].round[at] === NEVER;
    return isUnreached ? unreachedSize : size;
  };
  const sizes = unreachedSize < size || panel.nodes.group ? places.map(sizeOf) : size;
  if (layer.marks === "ringed")
    return { ...marker, size: sizes, line: { color: marker.color, width: 3 * unit } };
  if (!isHollow)
    return {
      ...marker,
      size: sizes,
      line: { color: paper, width: size > SMALLEST_OUTLINED ? 1 : 0 },
    };

  // A hollow mark is filled with the page's colour, so that lines stop at its rim.
  const thinnestRim = layer.marks === "nodes" ? 1.1 : 0.6;
  const rim = clamp(unreachedSize / 8, thinnestRim, 2.2 * unit);
  return {
    symbol: marker.symbol.replace("-open", ""),
    color: paper,
    size: sizes,
    line: { color: marker.color, width: rim },
  };
}

// Each hull is a trace of its own, so that fills add up where they overlap.
function hullTraces({ trace, state, hued }, hues, { edges, end }, frame, unit) {
  const places = placesInState(edges, state, frame, end).filter((edge) => edges.hull[edge]);
  return places.map((edge) => {
    const hue = hues[edge % hues.length];
    return {
      ...trace,
      ...edges.hull[edge],
      line: { ...trace.line, color: hue ?? trace.line.color, width: trace.line.width * unit },
      fillcolor: hued ? `${hue}22` : trace.fillcolor,
      meta: `hulls ${state}`,
    };
  });
}

// Arrows from node to node. They are worked out in pixels, as the two axes differ in scale.
function arrowTraces({ marks, trace }, panel, viewport) {
  const [shafts, heads] = [[], []];
  const barb = BARB_LENGTH * viewport.unit;
  for (const ends of panel[marks]) {
    const [from, to] = ends.map((node) => viewport.pixelOf(panel.nodes, node));
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const backFrom = ([x, y], length, turn = 0) => [
      x - length * Math.cos(angle + turn),
      y - length * Math.sin(angle + turn),
    ];
    const tip = backFrom(to, viewport.nodeSize);
    shafts.push(from, tip, null);
    heads.push(backFrom(tip, barb, BARB_ANGLE), tip, backFrom(tip, barb, -BARB_ANGLE), null);
  }
  const asTrace = (points, dash) => ({
    type: "scatter",
    mode: "lines",
    meta: marks,
    line: { ...trace.line, dash, width: trace.line.width * viewport.unit },
    x: points.map((point) => point && viewport.layoutX(point[0])),
    y: points.map((point) => point && viewport.layoutY(point[1])),
  });
  return [asTrace(shafts, trace.line.dash), asTrace(heads, "solid")];
}

// Names go wherever they cover no other name. Zooming in makes room for more.

const ruler = document.createElement("canvas").getContext("2d");

const asPlotlyText = (text) => text.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const touching = (one, other) => Math.abs(one.x - other.x) < one.w + other.w && Math.abs(one.y - other.y) < one.h + other.h;

const largestFont = ({ name }) => (name.length <= 24 && name.join("").length <= 120 ? 17 : 14);

function shortened(name, longest = LONGEST_LABEL) {
  const letters = [...name.replace(/\s+/g, " ")];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : letters.join("");
}

// Text needs more contrast than a line: lighter on a dark page, and darker on a light one.
const legible = (hue, dark) =>
  `rgb(${hue.match(/\w\w/g).map((hex) => parseInt(hex, 16)).map((part) => Math.round(dark ? 90 + 0.65 * part : 0.85 * part))})`;

function textSize(text, size, weight, font) {
  ruler.font = `${weight} ${size}px ${font}`;
  const lines = text.split("\n");
  return { w: Math.max(...lines.map((line) => ruler.measureText(line).width)) / 2 + 2, h: size * (0.65 * lines.length - 0.05) };
}

// `viewport` turns the layout's units into pixels. The result is the labels, and the lines that lead to captions.
// With `needs`, a few hyperedges say how many of their members they need.
function placeLabels(panel, { view, hues }, viewport, colours, needs) {
  const { nodes, edges } = panel;
  const hulls = edges.hull.length > 0;
  const sized = (size) => Math.round(size * viewport.unit);
  const fontSize = viewport.nodeSize >= sized(17) ? largestFont(nodes) : 14;
  const boxAt = (marks, at, half) => ({ x: viewport.x(marks.x[at]), y: viewport.y(marks.y[at]), w: half, h: half });
  const within = (box) => box.x >= box.w && box.x <= viewport.width - box.w && box.y >= box.h && box.y <= viewport.height - box.h;
  const leading = new Set(panel.labelOrder.filter((node) => nodes.priority[node] === LEADING));
  const reach = (node) => Math.max(
    (leading.has(node) && !panel.fixedLabels ? Math.max(6, viewport.nodeSize * 0.8) : viewport.nodeSize * 0.6) * (nodes.group?.[node] ? GROUP_SCALE : 1),
    viewport.discSize * Math.sqrt(nodes.room?.[node] ?? 0) * 0.5,
  );
  const nodeBoxes = nodes.x.map((_, node) => boxAt(nodes, node, reach(node)));
  const edgeBoxes = edges.x.map((_, edge) => boxAt(edges, edge, viewport.nodeSize * 0.3));
  const inView = panel.labelOrder.filter((node) => within({ ...nodeBoxes[node], w: 2, h: 2 }));
  const everyNode = inView.map((node) => nodeBoxes[node]);
  const everyMark = hulls ? everyNode : [...everyNode, ...edgeBoxes.filter(within)];
  const leaders = inView.filter((node) => leading.has(node)).map((node) => nodeBoxes[node]);
  const gap = (one, other) => Math.hypot(Math.max(0, Math.abs(one.x - other.x) - one.w), Math.max(0, Math.abs(one.y - other.y) - one.h));
  const captions = view === "Close-up" ? closeUpCaptions(panel, viewport, colours.font) : [];
  const taken = [...captions];

  // Tries each list of marks to keep clear of in turn, so a seed's name may cover lesser marks.
  // Of the free sides it takes one that is far from other nodes, so that it is plain whose name it is.
  function place(text, mark, size, weight, sides, obstacles) {
    const { w, h } = textSize(text, sized(size), weight, colours.font);
    const doubt = (box) => everyNode.some((other) => other !== mark && gap(box, other) < other.w + 12);
    const boxes = sides.map(([dx, dy]) => ({ x: mark.x + dx * (mark.w + w + 0.5), y: mark.y - dy * (mark.h + h + 0.5), w, h }))
      .filter((box) => within(box) && !taken.some((other) => touching(box, other)));
    for (const marks of obstacles) {
      const free = boxes.filter((each) => !marks.some((other) => other !== mark && touching(each, other)));
      const box = (view !== "Rounds" && free.find((each) => !doubt(each))) || free[0];
      if (box) return taken.push(box) && [{ ...box, text }];
    }
    return [];
  }

  const few = inView.length <= FEW_NODES;
  const named = (list, size, weight, obstacles) => list.slice(0, 200).flatMap((node) =>
    (taken.length < MOST_LABELS ? place(nodes.label[node], nodeBoxes[node], size, weight, SIDES[nodes.sides[node]], obstacles) : []));
  const hasRoom = MOST_IN_VIEW.map((most, priority) => inView.filter((node) => nodes.priority[node] <= priority).length <= most);
  const lesser = inView.filter((node) => !leading.has(node) && hasRoom[nodes.priority[node]]);
  const lastResort = panel.fixedLabels ? [[]] : [];
  const lesserSize = few ? fontSize : fontSize - 1;
  const first = named(inView.filter((node) => leading.has(node)), fontSize, 700, [everyMark, everyNode, leaders, ...lastResort]);
  const second = named(lesser, lesserSize, 400, [everyMark, everyNode, ...lastResort]);

  const edgeSize = Math.min(14, fontSize - 1);
  const edgesInView = [...edgeBoxes.keys()].filter((edge) => hulls || within(edgeBoxes[edge]));
  const third = view === "Close-up" || !few || edgesInView.length > FEW_EDGES ? [] : edgesInView.flatMap((edge) => {
    const name = edges.label[edge];
    const need = needs && (edges.need[edge] > edges.size[edge] ? "off" : `${edges.need[edge]} of ${edges.size[edge]} needed`);
    const texts = [[name, need], [name, need && need.replace(" needed", "\nneeded")], [name]].map((lines) => lines.filter(Boolean).join("\n")).filter(Boolean);
    if (hulls) return hullLabel(edge, texts.slice(0, name ? 1 : 2), sized(edgeSize), panel, viewport, colours.font, taken, everyNode).map((label) => ({ ...label, headed: !!name }));
    return texts.reduce((found, text) => (found.length ? found : place(text, edgeBoxes[edge], edgeSize, 400, SIDES[ANY_SIDE], [everyMark])), []);
  });
  const hue = (edge) => (hulls && hues.length && legible(hues[edge % hues.length], colours.dark)) || (colours.dark ? "#b4b9c2" : "#585d66");
  const labels = [
    ...first.map((label) => ({ ...label, size: sized(fontSize), weight: 700 })),
    ...second.map((label) => ({ ...label, size: sized(lesserSize), weight: 400 })),
    ...third.map((label) => ({ ...label, size: sized(edgeSize), weight: hulls ? 600 : 400, colour: hue(label.edge) })),
    ...captions.map((label) => ({ ...label, size: sized(CAPTION_SIZE), weight: 600, colour: hue(label.edge) })),
  ];
  return { labels, leaders: leaderLines(captions, panel, viewport, hues) };
}

// The room that the seeds' names need, to the left of the Rounds view.
function seedNamesWidth({ nodes }, font, unit) {
  ruler.font = `700 ${Math.round(largestFont(nodes) * unit)}px ${font}`;
  const names = nodes.label.filter((_, node) => nodes.round[node] === 0).slice(0, MOST_LABELS);
  return Math.max(0, ...names.map((name) => ruler.measureText(name).width));
}

// Every round's number if they fit, or else every 2nd, 5th, 10th… The two named columns always show.
function roundTicks(ticks, viewport) {
  const kept = [];
  const clear = (x, text) => kept.every(([at, other]) => Math.abs(viewport.x(x) - viewport.x(at)) > (4.2 * (text.length + other.length) + 8) * viewport.unit);
  const roundness = (text) => Number.isNaN(+text) ? 9 : [2, 5, 10, 50, 100].findLastIndex((step) => text % step === 0);
  const gap = ticks.length > 2 ? (viewport.x(ticks.at(-2)[0]) - viewport.x(ticks[0][0])) / (ticks.length - 2) / viewport.unit : 99;
  const least = gap > 24 ? -1 : gap > 16 ? 0 : 1;
  for (const tick of ticks.filter(([, text]) => roundness(text) >= least).sort(([, a], [, b]) => roundness(b) - roundness(a))) {
    if (clear(...tick)) kept.push(tick);
  }
  return kept;
}

// Names go wherever they cover no other name. Zooming in makes room for more.

const LONGEST_LABEL = 20;
const MOST_LABELS = 36;
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.8, -0.8], [-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];
const ruler = document.createElement("canvas").getContext("2d");

const asPlotlyText = (text) => text.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const touching = (one, other) => Math.abs(one.x - other.x) < one.w + other.w && Math.abs(one.y - other.y) < one.h + other.h;

const largestFont = ({ name }) => (name.length <= 24 && name.join("").length <= 120 ? 17 : 14);

function shortened(name) {
  const letters = [...name.replace(/\s+/g, " ")];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : letters.join("");
}

// `lens` turns the layout's units into pixels. The result is a text trace for each kind of name.
function labelTraces(panel, { view, hues }, lens, colours) {
  const { nodes, edges } = panel;
  const fontSize = lens.nodeSize >= 17 ? largestFont(nodes) : 14;
  const boxAt = (marks, at, half) => ({ x: lens.x(marks.x[at]), y: lens.y(marks.y[at]), w: half, h: half });
  const within = (box) => box.x >= box.w && box.x <= lens.width - box.w && box.y >= box.h && box.y <= lens.height - box.h;
  const leading = new Set([...panel.ringed, ...panel.labelOrder.filter((node) => nodes.round[node] === 0)]);
  const nodeBoxes = nodes.x.map((_, node) => boxAt(nodes, node, leading.has(node) ? Math.max(6, lens.nodeSize * 0.7) : lens.nodeSize * 0.55));
  const edgeBoxes = edges.x.map((_, edge) => boxAt(edges, edge, view === "Hulls" ? 0 : lens.nodeSize * 0.25));
  const inView = panel.labelOrder.filter((node) => within(nodeBoxes[node]));
  const everyNode = inView.map((node) => nodeBoxes[node]);
  const everyMark = view === "Hulls" ? everyNode : [...everyNode, ...edgeBoxes.filter(within)];
  const leaders = inView.filter((node) => leading.has(node)).map((node) => nodeBoxes[node]);
  const gap = (one, other) => Math.hypot(Math.max(0, Math.abs(one.x - other.x) - one.w), Math.max(0, Math.abs(one.y - other.y) - one.h));
  const taken = [];

  // Tries each list of marks to keep clear of in turn, so a seed's name may cover lesser marks.
  // Of the free sides it takes one that is far from other nodes, so that it is plain whose name it is.
  function place(name, mark, size, weight, sides, obstacles) {
    ruler.font = `${weight} ${size}px ${colours.font}`;
    const text = shortened(name);
    const [w, h] = [ruler.measureText(text).width / 2 + 2, size * 0.6];
    const doubt = (box) => everyNode.some((other) => other !== mark && gap(box, other) < other.w + 12);
    const boxes = sides.map(([dx, dy]) => ({ x: mark.x + dx * (mark.w + w + 0.5), y: mark.y + dy * (mark.h + h + 0.5), w, h }))
      .filter((box) => within(box) && !taken.some((other) => touching(box, other)));
    for (const marks of obstacles) {
      const free = boxes.filter((each) => !marks.some((other) => other !== mark && touching(each, other)));
      const box = (view !== "Rounds" && free.find((each) => !doubt(each))) || free[0];
      if (box) return taken.push(box) && [{ ...box, text }];
    }
    return [];
  }

  const sidesOf = (node) => (view !== "Rounds" ? SIDES : nodes.round[node] === 0 ? [[-1, 0]] : SIDES.slice(0, 3));
  const few = inView.length <= 30;
  const named = (list, size, weight, obstacles) => list.slice(0, 200).flatMap((node) =>
    (taken.length < MOST_LABELS ? place(nodes.name[node], nodeBoxes[node], size, weight, sidesOf(node), obstacles) : []));
  const lesser = inView.filter((node) => !leading.has(node) && (few || view !== "Rounds" || nodes.round[node] !== NEVER));
  const lesserSize = few ? fontSize : fontSize - 1;
  const first = named(inView.filter((node) => leading.has(node)), fontSize, 700, [everyMark, everyNode, leaders]);
  const second = lesser.length > 120 ? [] : named(lesser, lesserSize, 400, [everyMark, everyNode]);
  const third = !(panel.namedEdges && panel.fewEdges && few) ? [] : edgeBoxes.flatMap((box, edge) =>
    place(edges.name[edge], box, fontSize - 2, 400, view === "Hulls" ? [[0, 0], ...SIDES] : SIDES, [everyMark])
      .map((label) => ({ ...label, hue: view === "Hulls" && hues[edge % hues.length] })));
  const shadow = ["1px 1px", "-1px 1px", "1px -1px", "-1px -1px"].map((at) => `${at} 1px ${colours.paper}`).join(",");
  const trace = (labels, textfont) => ({
    type: "scatter", mode: "text", meta: "labels", showlegend: false, textfont: { shadow, ...textfont },
    x: labels.map((box) => lens.unX(box.x)),
    y: labels.map((box) => lens.unY(box.y)),
    text: labels.map((box) => asPlotlyText(box.text)),
  });
  return [
    trace(first, { size: fontSize, weight: 700 }),
    trace(second, { size: lesserSize }),
    trace(third, { size: fontSize - 2, style: "italic", color: third.map(({ hue }) => hue || (colours.dark ? "#b4b9c2" : "#585d66")) }),
  ];
}

// The room that the seeds' names need, to the left of the Rounds view.
function seedNamesWidth({ nodes }, font) {
  ruler.font = `700 ${largestFont(nodes)}px ${font}`;
  const names = nodes.name.filter((_, node) => nodes.round[node] === 0).slice(0, MOST_LABELS);
  return Math.max(0, ...names.map((name) => ruler.measureText(shortened(name)).width));
}

// Every round's number if they fit, or else every 2nd, 5th, 10th… The two named columns always show.
function roundTicks(ticks, lens) {
  const kept = [];
  const clear = (x, text) => kept.every(([at, other]) => Math.abs(lens.x(x) - lens.x(at)) > 4.2 * (text.length + other.length) + 8);
  const roundness = (text) => Number.isNaN(+text) ? 9 : [2, 5, 10, 50, 100].findLastIndex((step) => text % step === 0);
  const gap = ticks.length > 2 ? (lens.x(ticks.at(-2)[0]) - lens.x(ticks[0][0])) / (ticks.length - 2) : 99;
  const least = gap > 24 ? -1 : gap > 16 ? 0 : 1;
  for (const tick of ticks.filter(([, text]) => roundness(text) >= least).sort(([, a], [, b]) => roundness(b) - roundness(a))) {
    if (clear(...tick)) kept.push(tick);
  }
  return { tickvals: kept.map(([x]) => x), ticktext: kept.map(([, text]) => text) };
}

// Finds a free place for each label. Zooming in makes room for more.
//
// `labels.py` decides the labels' text, order, priority and sides, and gives this script the
// constants that it does not define. A box is a centre `x`, `y`, a `halfWidth` and a `halfHeight`.

const LABEL_SIZE = 14;
const LARGE_LABEL_SIZE = 17; // For a few short names, beside nodes at least as large.
const MOST_LARGE = { names: 24, letters: 120 };
// Of the nodes of one priority. Where so many find no room, the rest will not.
const MOST_TRIED = 200;
// In pixels. A label that is nearer to another node could be taken for its label.
const LEAST_GAP = 12;
const BOLD = 700;

const textMeasurer = document.createElement("canvas").getContext("2d");

function textWidth(text, size, weight, font) {
  textMeasurer.font = `${weight} ${size}px ${font}`;
  return textMeasurer.measureText(text).width;
}

// The extent of a label's box, with a little room at its sides.
function textExtent(text, size, weight, font) {
  const lines = text.split("\n");
  const widest = Math.max(...lines.map((line) => textWidth(line, size, weight, font)));
  return { halfWidth: widest / 2 + 2, halfHeight: (size * (LINE_HEIGHT * lines.length - 0.1)) / 2 };
}

function touching(one, other) {
  return (
    Math.abs(one.x - other.x) < one.halfWidth + other.halfWidth &&
    Math.abs(one.y - other.y) < one.halfHeight + other.halfHeight
  );
}

// From the rim of a box to a point.
function distanceTo(box, { x, y }) {
  return Math.hypot(
    Math.max(0, Math.abs(box.x - x) - box.halfWidth),
    Math.max(0, Math.abs(box.y - y) - box.halfHeight),
  );
}

// For tips, legends and captions, which have room for more or fewer letters than a label.
function shortened(name, longest = LONGEST_LABEL) {
  const letters = [...name.replace(/\s+/g, " ")];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : letters.join("");
}

function largestLabelSize({ name: names }) {
  const areFew = names.length <= MOST_LARGE.names && names.join("").length <= MOST_LARGE.letters;
  return areFew ? LARGE_LABEL_SIZE : LABEL_SIZE;
}

// Text needs more contrast than a line: lighter on a dark page, and darker on a light one.
function legibleColour(hue, dark) {
  const parts = hue.match(/\w\w/g).map((hex) => parseInt(hex, 16));
  return `rgb(${parts.map((part) => Math.round(dark ? 90 + 0.65 * part : 0.85 * part))})`;
}

// Places the labels of one picture, one after another, so that none covers an earlier one.
class LabelPlacer {
  constructor(panel, { view, hues }, viewport, colours) {
    Object.assign(this, { panel, view, hues, viewport, colours });
    const { nodes, edges } = panel;
    const boxAt = (marks, at, radius) => {
      const [x, y] = viewport.pixelOf(marks, at);
      return { x, y, halfWidth: radius, halfHeight: radius };
    };
    this.hasHulls = edges.hull.length > 0;
    this.nodeBoxes = nodes.x.map((_, node) => boxAt(nodes, node, this.nodeRadius(node)));
    this.edgeBoxes = edges.x.map((_, edge) => boxAt(edges, edge, viewport.nodeSize * 0.3));
    this.nodesInView = panel.labelOrder.filter((node) => viewport.contains(boxAt(nodes, node, 2)));
    this.hasFewNodes = this.nodesInView.length <= FEW_NODES;
    // The boxes that labels keep clear of, if they can.
    this.everyNode = this.nodesInView.map((node) => this.nodeBoxes[node]);
    const edgeMarks = this.hasHulls ? [] : this.edgeBoxes.filter((box) => viewport.contains(box));
    this.everyMark = [...this.everyNode, ...edgeMarks];

    const hasLargeNodes = viewport.nodeSize >= viewport.fontSize(LARGE_LABEL_SIZE);
    this.usualSize = hasLargeNodes ? largestLabelSize(nodes) : LABEL_SIZE;
    this.labels = [];
  }

  // The room that a node takes. A star or a ring takes more than a dot, and so may a swarm's disc.
  nodeRadius(node) {
    const { nodes, fixedLabels } = this.panel;
    const { nodeSize, discSize } = this.viewport;
    const isLarge = nodes.priority[node] === LEADING && !fixedLabels;
    const radius = isLarge ? Math.max(6, nodeSize * 0.8) : nodeSize * 0.6;
    const discRadius = (discSize * Math.sqrt(nodes.room?.[node] ?? 0)) / 2;
    return Math.max(radius * (nodes.group?.[node] ? GROUP_SCALE : 1), discRadius);
  }

  isFree(box) {
    return this.viewport.contains(box) && !this.labels.some((label) => touching(box, label));
  }

  // Writes a label on a free side of its mark, and says whether there was one. `obstacles` has
  // lists of boxes to keep clear of, which are tried in turn: the strictest first.
  placeBeside(mark, label, sides, obstacles) {
    const extent = textExtent(label.text, label.size, label.weight, this.colours.font);
    const onSide = ([right, up]) => ({
      x: mark.x + right * (mark.halfWidth + extent.halfWidth + 0.5),
      y: mark.y - up * (mark.halfHeight + extent.halfHeight + 0.5),
      ...extent,
    });
    const isUnambiguous = (box) =>
      this.everyNode.every(
        (other) => other === mark || distanceTo(box, other) >= other.halfWidth + LEAST_GAP,
      );
    const free = sides.map(onSide).filter((box) => this.isFree(box));
    for (const marks of obstacles) {
      const clear = free.filter(
        (box) => !marks.some((other) => other !== mark && touching(box, other)),
      );
      if (clear.length === 0) continue;
      // In the Rounds view, labels read best if they keep to the same side.
      const box = this.view === "Rounds" ? clear[0] : (clear.find(isUnambiguous) ?? clear[0]);
      this.labels.push({ ...label, ...box });
      return true;
    }
    return false;
  }

  labelNodes() {
    const { nodes, fixedLabels } = this.panel;
    const upTo = (priority) => this.nodesInView.filter((node) => nodes.priority[node] <= priority);
    const isWritten = MOST_IN_VIEW.map((most, priority) => upTo(priority).length <= most);
    const leading = upTo(LEADING);
    const others = this.nodesInView.filter(
      (node) => nodes.priority[node] !== LEADING && isWritten[nodes.priority[node]],
    );

    const labelEach = (chosen, size, weight, obstacles) => {
      // Fixed labels are all written, over other marks if need be.
      if (fixedLabels) obstacles.push([]);
      for (const node of chosen.slice(0, MOST_TRIED)) {
        if (this.labels.length >= MOST_LABELS) return;
        const label = { text: nodes.label[node], size: this.viewport.fontSize(size), weight };
        this.placeBeside(this.nodeBoxes[node], label, SIDES[nodes.sides[node]], obstacles);
      }
    };
    const leadingBoxes = leading.map((node) => this.nodeBoxes[node]);
    labelEach(leading, this.usualSize, BOLD, [this.everyMark, this.everyNode, leadingBoxes]);
    const smaller = this.hasFewNodes ? this.usualSize : this.usualSize - 1;
    labelEach(others, smaller, 400, [this.everyMark, this.everyNode]);
  }

  // With `showsNeeds`, each hyperedge also says how many of its members it needs.
  labelEdges(showsNeeds) {
    const { edges } = this.panel;
    const inView = [...edges.x.keys()].filter(
      (edge) => this.hasHulls || this.viewport.contains(this.edgeBoxes[edge]),
    );
    if (!this.hasFewNodes || inView.length > FEW_EDGES) return;
    const size = this.viewport.fontSize(Math.min(LABEL_SIZE, this.usualSize - 1));
    for (const edge of inView) {
      const name = edges.label[edge];
      const texts = edgeTexts(name, showsNeeds && needText(edges, edge));
      const look = { size, colour: this.edgeColour(edge) };
      if (this.hasHulls) {
        const spot = bestSpotInHull(this, edge, texts.slice(0, name ? 1 : 2), size);
        if (spot) this.labels.push({ ...spot, ...look, weight: 600, headed: Boolean(name) });
      } else {
        for (const text of texts) {
          const label = { text, ...look, weight: 400 };
          if (this.placeBeside(this.edgeBoxes[edge], label, SIDES[ANY_SIDE], [this.everyMark]))
            break;
        }
      }
    }
  }

  edgeColour(edge) {
    const {
      hues,
      colours: { dark },
    } = this;
    if (this.hasHulls && hues.length > 0) return legibleColour(hues[edge % hues.length], dark);
    return dark ? "#b4b9c2" : "#585d66";
  }
}

function needText({ need, size }, edge) {
  return need[edge] > size[edge] ? "off" : `${need[edge]} of ${size[edge]} needed`;
}

// The ways to write a hyperedge's label, the best first: in full, narrower, and the name alone.
function edgeTexts(name, need) {
  const ways = [[name, need], [name, need && need.replace(" needed", "\nneeded")], [name]];
  return ways.map((lines) => lines.filter(Boolean).join("\n")).filter(Boolean);
}

// A picture's `labels`, and in a close-up the `leaders`: the lines from its captions to their
// hulls.
function placeLabels(panel, scene, viewport, colours, showsNeeds) {
  const placer = new LabelPlacer(panel, scene, viewport, colours);
  if (scene.view !== "Close-up") {
    placer.labelNodes();
    placer.labelEdges(showsNeeds);
    return { labels: placer.labels, leaders: [] };
  }
  const captions = panel.edges.hull.map((_, edge) => closeUpCaption(placer, edge));
  placer.labels.push(...captions);
  placer.labelNodes();
  return {
    labels: placer.labels,
    leaders: captions.map((caption, edge) => leaderLine(placer, caption, edge)),
  };
}

// The room that the seeds' labels need, to the left of the Rounds view.
function seedLabelsWidth({ nodes }, font, unit) {
  const size = Math.round(largestLabelSize(nodes) * unit);
  const labels = nodes.label.filter((_, node) => nodes.round[node] === 0).slice(0, MOST_LABELS);
  return Math.max(0, ...labels.map((label) => textWidth(label, size, BOLD, font)));
}

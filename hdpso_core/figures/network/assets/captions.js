// What is written on a hull: its name and its need, in the hull's own hue.

const CAPTION_SIZE = 14;
const CAPTION_STRIP = 46; // Above and below a close-up.

function insideHull({ x, y }, pointX, pointY) {
  for (let at = 1; at < x.length; at++) {
    if ((x[at] - x[at - 1]) * (pointY - y[at - 1]) - (y[at] - y[at - 1]) * (pointX - x[at - 1]) < -1) return false;
  }
  return true;
}

// The free spot that lies most in this hull and least in others, for whichever of the texts fits best.
function hullLabel(edge, texts, size, { edges }, viewport, font, taken, nodeBoxes) {
  const [anchorX, anchorY] = [viewport.x(edges.x[edge]), viewport.y(edges.y[edge])];
  const obstacles = [...taken, ...nodeBoxes];
  let [best, least] = [[], Infinity];
  texts.forEach((text, place) => {
    const { w, h } = textSize(text, size, 700, font);
    for (let across = -16; across <= 16; across++) {
      for (let down = -16; down <= 16; down++) {
        const box = { x: anchorX + across * size * 0.45, y: anchorY + down * size * 0.45, w, h, text, edge };
        let cost = 0.12 * Math.hypot(across, down) + place;
        if (cost >= least || box.x < w || box.x > viewport.width - w || box.y < h || box.y > viewport.height - h) continue;
        if (obstacles.some((other) => touching(box, other))) continue;
        const probes = [[0, 0], [-w, -h], [w, -h], [-w, h], [w, h]].map(([x, y]) => [viewport.layoutX(box.x + x * 0.9), viewport.layoutY(box.y + y * 0.8)]);
        const held = (hull) => probes.filter((probe) => insideHull(hull, ...probe)).length;
        const own = held(edges.hull[edge]);
        cost += 1.5 * (5 - own) + (own ? 0 : 6);
        if (cost >= least) continue;
        cost += edges.hull.reduce((sum, hull, other) => sum + (other === edge ? 0 : 0.6 * held(hull)), 0);
        if (cost < least) [best, least] = [[box], cost];
      }
    }
  });
  taken.push(...best);
  return best;
}

function closeUpCaptions({ edges, bounds }, viewport, font) {
  const size = Math.round(CAPTION_SIZE * viewport.unit);
  return edges.hull.map((_, edge) => {
    const room = viewport.width / edges.columns[edge] / 2 - 4;
    const fitting = (options) => options.find((text) => textSize(text, size, 700, font).w < room) ?? options.at(-1);
    const name = fitting([60, 40, 30, 22, 16, 10].map((longest) => shortened(edges.name[edge], longest)));
    const text = `${name}\n${fitting([edges.caption[edge], edges.caption[edge].match(/\S+ of \S+ needed/)[0]])}`;
    const middle = (CAPTION_STRIP * viewport.unit) / 2;
    const x = (viewport.width * edges.x[edge]) / bounds[2];
    return { x, y: edges.y[edge] > 0 ? middle : viewport.height - middle, ...textSize(text, size, 700, font), text, edge, headed: true };
  });
}

// From each caption to the nearest point of its hull, so that hue is not all that ties them.
function leaderLines(captions, { edges }, viewport, hues) {
  return captions.map(({ x, y, h, edge }) => {
    const [hull, from] = [edges.hull[edge], y + (edges.y[edge] > 0 ? h : -h)];
    const outline = hull.x.slice(1).flatMap((_, at) => [0, 0.25, 0.5, 0.75].map((share) =>
      [hull.x, hull.y].map((axis) => axis[at] + share * (axis[at + 1] - axis[at]))));
    const distance = ([across, up]) => Math.hypot(viewport.x(across) - x, viewport.y(up) - from);
    const near = outline.reduce((best, point) => (distance(point) < distance(best) ? point : best));
    const line = { color: hues[edge % hues.length], width: 1.5 * viewport.unit };
    return { type: "scatter", mode: "lines", meta: "leader", x: [viewport.layoutX(x), near[0]], y: [viewport.layoutY(from), near[1]], line };
  });
}

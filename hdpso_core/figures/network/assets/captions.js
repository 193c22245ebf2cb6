// Places the text of a hull: inside it in the Hulls view, and above or below the picture in a
// close-up. `placer` is the picture's LabelPlacer.

const CAPTION_SIZE = 14;
const CAPTION_STRIP = 46; // Room for two lines, above and below a close-up.
const CAPTION_LENGTHS = [60, 40, 30, 22, 16, 10]; // A name is cut to the first of these that fits.

// Spots are tried on a grid around a hull's anchor: so many steps each way, of this share of the
// font.
const SPOT_STEPS = 16;
const SPOT_STEP = 0.45;
// What counts against a spot. Being mistaken for another hull's text is worse than being off
// centre.
const SPOT_COSTS = {
  stepFromAnchor: 0.12,
  laterText: 1,
  probeOutside: 1.5,
  whollyOutside: 6,
  probeInOtherHull: 0.6,
};

// Whether a point is inside a convex outline that runs anticlockwise: to the left of every side.
function insideHull({ x, y }, pointX, pointY) {
  for (let at = 1; at < x.length; at++) {
    const toTheLeft =
      (x[at] - x[at - 1]) * (pointY - y[at - 1]) - (y[at] - y[at - 1]) * (pointX - x[at - 1]);
    if (toTheLeft < -1) return false; // Not 0, as the outline's corners are rounded off.
  }
  return true;
}

// The free spot that lies most in this hull and least in others, with the text that suits it best.
function bestSpotInHull(placer, edge, texts, size) {
  const {
    viewport,
    panel: { edges },
  } = placer;
  const [anchorX, anchorY] = viewport.pixelOf(edges, edge);
  let best = null;
  let leastCost = Infinity;
  for (const [rank, text] of texts.entries()) {
    const extent = textExtent(text, size, BOLD, placer.colours.font);
    for (let across = -SPOT_STEPS; across <= SPOT_STEPS; across++) {
      for (let down = -SPOT_STEPS; down <= SPOT_STEPS; down++) {
        const box = {
          x: anchorX + across * size * SPOT_STEP,
          y: anchorY + down * size * SPOT_STEP,
          ...extent,
        };
        // The cost only grows, so a spot is dropped as soon as it cannot win.
        let cost =
          SPOT_COSTS.stepFromAnchor * Math.hypot(across, down) + SPOT_COSTS.laterText * rank;
        if (cost >= leastCost || !placer.isFree(box)) continue;
        if (placer.everyNode.some((node) => touching(box, node))) continue;
        const probes = probesOf(box, viewport);
        const probesIn = (hull) => probes.filter((probe) => insideHull(hull, ...probe)).length;
        const inside = probesIn(edges.hull[edge]);
        cost +=
          SPOT_COSTS.probeOutside * (probes.length - inside) +
          (inside ? 0 : SPOT_COSTS.whollyOutside);
        if (cost >= leastCost) continue;
        const others = edges.hull.filter((_, other) => other !== edge);
        cost += sum(others.map((hull) => SPOT_COSTS.probeInOtherHull * probesIn(hull)));
        if (cost < leastCost) {
          best = { ...box, text };
          leastCost = cost;
        }
      }
    }
  }
  return best;
}

// The points that stand for a box, in the layout's units: its centre, and one near each corner.
function probesOf({ x, y, halfWidth, halfHeight }, viewport) {
  const steps = [
    [0, 0],
    [-1, -1],
    [1, -1],
    [-1, 1],
    [1, 1],
  ];
  return steps.map(([right, down]) => [
    viewport.layoutX(x + right * halfWidth * 0.9),
    viewport.layoutY(y + down * halfHeight * 0.8),
  ]);
}

// A close-up's label for one hyperedge: its name, and under it what it needed and won.
function closeUpCaption(placer, edge) {
  const {
    viewport,
    panel: { edges, bounds },
  } = placer;
  const size = viewport.fontSize(CAPTION_SIZE);
  const extentOf = (text) => textExtent(text, size, BOLD, placer.colours.font);
  const halfRoom = viewport.width / edges.columns[edge] / 2 - 4;
  const firstThatFits = (texts) =>
    texts.find((text) => extentOf(text).halfWidth < halfRoom) ?? texts.at(-1);
  const name = firstThatFits(
    CAPTION_LENGTHS.map((longest) => shortened(edges.name[edge], longest)),
  );
  const [needAlone] = edges.caption[edge].match(/\S+ of \S+ needed/);
  const text = `${name}\n${firstThatFits([edges.caption[edge], needAlone])}`;
  const fromRim = (CAPTION_STRIP * viewport.unit) / 2;
  return {
    text,
    x: (viewport.width * edges.x[edge]) / bounds[2],
    y: edges.y[edge] > 0 ? fromRim : viewport.height - fromRim,
    ...extentOf(text),
    size,
    weight: 600,
    colour: placer.edgeColour(edge),
    headed: true,
  };
}

// A trace from a caption to the nearest point of its hull, so that hue is not all that ties them.
function leaderLine({ viewport, hues, panel: { edges } }, caption, edge) {
  const hull = edges.hull[edge];
  const startY = caption.y + (edges.y[edge] > 0 ? caption.halfHeight : -caption.halfHeight);
  const between = (values, at, share) => values[at] + share * (values[at + 1] - values[at]);
  const outline = hull.x
    .slice(1)
    .flatMap((_, at) =>
      [0, 0.25, 0.5, 0.75].map((share) => [between(hull.x, at, share), between(hull.y, at, share)]),
    );
  const [endX, endY] = leastBy(outline, ([x, y]) =>
    Math.hypot(viewport.x(x) - caption.x, viewport.y(y) - startY),
  );
  return {
    type: "scatter",
    mode: "lines",
    meta: "leader",
    x: [viewport.layoutX(caption.x), endX],
    y: [viewport.layoutY(startY), endY],
    line: { color: hues[edge % hues.length], width: 1.5 * viewport.unit },
  };
}

// What stands beside a picture: the entries of its legend, and the curve of active nodes.

// SVG paths, in a square of 24.
const SWATCHES = {
  star: "M12 2l2.9 7 7.1.4-5.5 4.7 1.8 7.3L12 17.4l-6.3 4 1.8-7.3L2 9.4l7.1-.4z",
  diamond: "M12 3l9 9-9 9-9-9z",
  circle: "M5 12a7 7 0 1 0 14 0a7 7 0 1 0-14 0",
  square: "M7 7h10v10H7z",
  x: "M7 4l5 5 5-5 3 3-5 5 5 5-3 3-5-5-5 5-3-3 5-5-5-5z",
  arrow: "M1 12h21M16 6l6 6-6 6",
  hull: "M8 6h8a6 6 0 0 1 0 12H8A6 6 0 0 1 8 6z",
};
// For the first seed set, and for one beside it. `player.css` gives their titles the same.
const SPREAD_LINES = [{ color: "#1f7fc4" }, { color: "#cc79a7", dash: "dot" }];

function markSwatch({ symbol, color }) {
  const isHollow = symbol.endsWith("-open");
  return {
    d: SWATCHES[symbol.replace("-open", "")],
    fill: isHollow ? "none" : color,
    stroke: isHollow ? color : "none",
    "stroke-width": 2,
  };
}

function lineSwatch({ line, fillcolor }) {
  return {
    d: fillcolor ? SWATCHES.hull : SWATCHES.arrow,
    fill: fillcolor ?? "none",
    stroke: line.color,
    "stroke-width": Math.min(line.width, 3),
    "stroke-dasharray": line.dash === "solid" ? "none" : "3 2",
  };
}

function legendEntry(trace) {
  const path = svgElement("path", trace.marker ? markSwatch(trace.marker) : lineSwatch(trace));
  return htmlElement("span", "", svgElement("svg", { viewBox: "0 0 24 24" }, path), trace.name);
}

// How many of a panel's nodes are active in this frame.
const activeAt = ({ active }, frame) => active[Math.min(frame, active.length - 1)];

// Each panel's count of active nodes by round: faint in full, and bold as far as it has been
// played.
function drawSpreadChart(element, { panels, end }, frame) {
  const unit = typeScale();
  const [faint, bold] = [[], []];
  for (const [place, { active }] of panels.entries()) {
    const { color, dash } = SPREAD_LINES[place];
    faint.push({
      x: [...active.keys()],
      y: active,
      line: { color: `${color}66`, dash, width: 1.5 },
    });
    const y = active.slice(0, frame + 1);
    const x = [...y.keys()];
    if (panels.length === 1) {
      const area = { x: [0, ...x, x.at(-1)], y: [0, ...y, 0] };
      bold.push({ ...area, line: { width: 0 }, fillcolor: "rgba(31,127,196,0.15)" });
    }
    bold.push({ x, y, line: { color, dash, width: 3 * unit } });
    bold.push({ x: x.slice(-1), y: y.slice(-1), marker: { color, size: 10 * unit } });
  }
  const most = Math.max(...panels.map(({ active }) => active.at(-1)), 1);
  const axes = { lastX: Math.max(end - 1, 1), lastY: most * 1.05, xTitle: "Round" };
  drawLineChart(element, [...faint, ...bold], axes);
}

// Beside a picture: the entries of its legend, and the curve of active nodes.

const SWATCHES = {
  star: "M12 2l2.9 7 7.1.4-5.5 4.7 1.8 7.3L12 17.4l-6.3 4 1.8-7.3L2 9.4l7.1-.4z",
  diamond: "M12 3l9 9-9 9-9-9z",
  circle: "M5 12a7 7 0 1 0 14 0a7 7 0 1 0-14 0",
  square: "M7 7h10v10H7z",
  x: "M7 4l5 5 5-5 3 3-5 5 5 5-3 3-5-5-5 5-3-3 5-5-5-5z",
  arrow: "M1 12h21M16 6l6 6-6 6",
  hull: "M8 6h8a6 6 0 0 1 0 12H8A6 6 0 0 1 8 6z",
};
const CURVES = [{ color: "#1f7fc4" }, { color: "#cc79a7", dash: "dot" }];

function legendEntry({ marker, line, fillcolor, name }) {
  const hollow = marker?.symbol.endsWith("-open");
  const swatch = svgElement("svg", { viewBox: "0 0 24 24" });
  swatch.append(svgElement("path", marker
    ? { d: SWATCHES[marker.symbol.replace("-open", "")], fill: hollow ? "none" : marker.color, stroke: hollow ? marker.color : "none", "stroke-width": 2 }
    : { d: SWATCHES[fillcolor ? "hull" : "arrow"], fill: fillcolor ?? "none", stroke: line.color, "stroke-width": Math.min(line.width, 3), "stroke-dasharray": line.dash === "solid" ? "none" : "3 2" }));
  const entry = document.createElement("span");
  entry.append(swatch, name);
  return entry;
}

// `at` gives the round on view, of a panel's running totals.
function paintSpread(curve, panels, end, at) {
  const unit = typeScale();
  const whole = panels.map(({ active }, place) => {
    const { color, dash } = CURVES[place];
    return { x: [...active.keys()], y: active, line: { color: `${color}66`, dash, width: 1.5 } };
  });
  const played = panels.flatMap(({ active }, place) => {
    const y = active.slice(0, at(active) + 1);
    const x = [...y.keys()];
    const area = { x: [0, ...x, x.at(-1)], y: [0, ...y, 0], line: { width: 0 }, fillcolor: "rgba(31,127,196,0.15)" };
    const end = { x: x.slice(-1), y: y.slice(-1), marker: { color: CURVES[place].color, size: 10 * unit } };
    return [...(panels.length === 1 ? [area] : []), { x, y, line: { ...CURVES[place], width: 3 * unit } }, end];
  });
  const most = Math.max(...panels.map(({ active }) => active.at(-1)), 1);
  const axes = { lastX: Math.max(end - 1, 1), lastY: most * 1.05, xTitle: "Round" };
  drawLineChart(curve, [...whole, ...played], axes);
}

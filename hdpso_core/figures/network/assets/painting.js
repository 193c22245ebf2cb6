// Plotly's scatter traces, painted on a canvas. Plotly rebuilds every mark of a plot for each
// frame, which is too slow for a step, and WebGL is slower still where it is emulated.

const around = (radii, count, turn) => Array.from({ length: count }, (_, at) => {
  const [radius, angle] = [radii[at % radii.length], turn + (2 * Math.PI * at) / count];
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
});
// The corners of Plotly's symbols, for a size of 2.
const CORNERS = {
  square: around([Math.SQRT2], 4, Math.PI / 4),
  diamond: around([1.3], 4, 0),
  star: around([1.4, 0.535], 10, 0),
  x: [[0, 1], [1, 2], [2, 1], [1, 0], [2, -1], [1, -2], [0, -1], [-1, -2], [-2, -1], [-1, 0], [-2, 1], [-1, 2]].map(([x, y]) => [x * 0.57, y * 0.57]),
};

// Each stretch between two gaps is stroked alone: one path of a thousand crossing lines is slow.
function paintLines(pen, { x, y, line, fillcolor }, lens) {
  Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width, fillStyle: fillcolor });
  pen.setLineDash((line.dash ?? "solid") === "solid" ? [] : [2 * line.width, 1.5 * line.width]);
  pen.beginPath();
  for (let at = 0; at <= x.length; at++) {
    if (x[at] != null) pen.lineTo(lens.x(x[at]), lens.y(y[at]));
    else {
      if (fillcolor) pen.fill();
      if (line.width) pen.stroke();
      pen.beginPath();
    }
  }
}

function paintMarks(pen, { x, y, marker: { symbol = "circle", color, size, line } }, lens) {
  const corners = CORNERS[symbol.replace("-open", "")];
  Object.assign(pen, { fillStyle: color, strokeStyle: line?.color, lineWidth: line?.width });
  pen.setLineDash([]);
  x.forEach((_, at) => {
    const [across, down, radius] = [lens.x(x[at]), lens.y(y[at]), (size[at] ?? size) / 2];
    pen.beginPath();
    if (corners) for (const [right, below] of corners) pen.lineTo(across + right * radius, down + below * radius);
    else pen.arc(across, down, radius, 0, 2 * Math.PI);
    pen.closePath();
    if (!symbol.endsWith("-open")) pen.fill();
    if (line?.width) pen.stroke();
  });
}

// `lens` has the canvas's `width` and `height`, and turns the traces' `x` and `y` into pixels.
function paint(canvas, traces, lens) {
  const density = devicePixelRatio;
  Object.assign(canvas, { width: lens.width * density, height: lens.height * density });
  Object.assign(canvas.style, { width: `${lens.width}px`, height: `${lens.height}px` });
  const pen = canvas.getContext("2d", { willReadFrequently: true }); // That keeps it off the GPU.
  pen.scale(density, density);
  pen.lineJoin = "round";
  for (const trace of traces) (trace.marker ? paintMarks : paintLines)(pen, trace, lens);
}

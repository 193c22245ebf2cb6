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
function paintLines(context, { x, y, line, fillcolor }, viewport) {
  Object.assign(context, { strokeStyle: line.color, lineWidth: line.width, fillStyle: fillcolor });
  context.setLineDash((line.dash ?? "solid") === "solid" ? [] : [2 * line.width, 1.5 * line.width]);
  context.beginPath();
  for (let at = 0; at <= x.length; at++) {
    if (x[at] != null) context.lineTo(viewport.x(x[at]), viewport.y(y[at]));
    else {
      if (fillcolor) context.fill();
      if (line.width) context.stroke();
      context.beginPath();
    }
  }
}

function paintMarks(context, { x, y, marker: { symbol = "circle", color, size, line } }, viewport) {
  const corners = CORNERS[symbol.replace("-open", "")];
  Object.assign(context, { fillStyle: color, strokeStyle: line?.color, lineWidth: line?.width });
  context.setLineDash([]);
  x.forEach((_, at) => {
    const [across, down, radius] = [viewport.x(x[at]), viewport.y(y[at]), (size[at] ?? size) / 2];
    context.beginPath();
    if (corners) for (const [right, below] of corners) context.lineTo(across + right * radius, down + below * radius);
    else context.arc(across, down, radius, 0, 2 * Math.PI);
    context.closePath();
    if (!symbol.endsWith("-open")) context.fill();
    if (line?.width) context.stroke();
  });
}

// `viewport` has the canvas's `width` and `height`, and turns the traces' `x` and `y` into pixels.
function paint(canvas, traces, viewport) {
  const density = devicePixelRatio;
  Object.assign(canvas, { width: viewport.width * density, height: viewport.height * density });
  Object.assign(canvas.style, { width: `${viewport.width}px`, height: `${viewport.height}px` });
  const context = canvas.getContext("2d", { willReadFrequently: true }); // That keeps it off the GPU.
  context.scale(density, density);
  context.lineJoin = "round";
  for (const trace of traces) (trace.marker ? paintMarks : paintLines)(context, trace, viewport);
}

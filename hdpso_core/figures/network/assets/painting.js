// Paints traces on a canvas. Plotly would rebuild every mark for each frame, which is too slow for
// a step, and WebGL is slower still where it is emulated.

// `count` corners around a centre, the first `turn` radians from the top. They take the radii in
// turn.
function polygon(count, radii, turn = 0) {
  return Array.from({ length: count }, (_, at) => {
    const radius = radii[at % radii.length];
    const angle = turn + (2 * Math.PI * at) / count;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
}

// prettier-ignore
const CROSS = [
  [0, 1], [1, 2], [2, 1], [1, 0], [2, -1], [1, -2],
  [0, -1], [-1, -2], [-2, -1], [-1, 0], [-2, 1], [-1, 2],
];
// The corners of the symbols at a radius of 1. They match Plotly's, so a saved frame looks the
// same.
const CORNERS = {
  square: polygon(4, [Math.SQRT2], Math.PI / 4),
  diamond: polygon(4, [1.3]),
  star: polygon(10, [1.4, 0.535]),
  x: CROSS.map(([x, y]) => [x * 0.57, y * 0.57]),
};

// A null ends a line. Each is stroked alone: one path of a thousand crossing lines is slow.
function paintLines(context, { x, y, line, fillcolor }, viewport) {
  Object.assign(context, { strokeStyle: line.color, lineWidth: line.width, fillStyle: fillcolor });
  const isSolid = (line.dash ?? "solid") === "solid";
  context.setLineDash(isSolid ? [] : [2 * line.width, 1.5 * line.width]);
  context.beginPath();
  for (let at = 0; at <= x.length; at++) {
    if (x[at] != null) {
      context.lineTo(viewport.x(x[at]), viewport.y(y[at]));
    } else {
      if (fillcolor) context.fill();
      if (line.width) context.stroke();
      context.beginPath();
    }
  }
}

// A marker's `size` is one number, or a list with one for each mark.
function paintMarks(context, { x, y, marker }, viewport) {
  const { symbol = "circle", color, size, line } = marker;
  const corners = CORNERS[symbol.replace("-open", "")];
  Object.assign(context, { fillStyle: color, strokeStyle: line?.color, lineWidth: line?.width });
  context.setLineDash([]);
  for (const at of x.keys()) {
    const centreX = viewport.x(x[at]);
    const centreY = viewport.y(y[at]);
    const radius = (size[at] ?? size) / 2;
    context.beginPath();
    if (corners) {
      for (const [right, down] of corners)
        context.lineTo(centreX + right * radius, centreY + down * radius);
    } else {
      context.arc(centreX, centreY, radius, 0, 2 * Math.PI);
    }
    context.closePath();
    if (!symbol.endsWith("-open")) context.fill();
    if (line?.width) context.stroke();
  }
}

// `viewport` has the canvas's `width` and `height`, and turns the traces' `x` and `y` into pixels.
function paint(canvas, traces, viewport) {
  const { width, height } = viewport;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  // That keeps it off the GPU.
  const context = canvas.getContext("2d", { willReadFrequently: true });
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = "round";
  for (const trace of traces) {
    if (trace.marker) paintMarks(context, trace, viewport);
    else paintLines(context, trace, viewport);
  }
}

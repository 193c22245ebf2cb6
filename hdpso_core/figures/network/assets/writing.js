// A picture's text, written as SVG over its painted marks.

const LINE_HEIGHT = 1.3; // As a multiple of the font's size. Plotly has the same, in saved files.

// A label, centred on its `x` and `y` in pixels. With `headed`, its first line is bold.
function labelElement({ text, x, y, size, weight = 400, colour = "currentColor", headed }) {
  const lines = text.split("\n");
  const spans = lines.map((line, place) => {
    const below = (place - (lines.length - 1) / 2) * LINE_HEIGHT * size;
    const lineWeight = headed && place === 0 ? 700 : weight;
    return svgElement("tspan", { x, y: y + below, "font-weight": lineWeight }, line);
  });
  return svgElement("text", { "font-size": size, fill: colour }, ...spans);
}

// Saves a picture as a PNG or SVG file that stands alone: with a title, a legend and its note.
// Plotly makes the file, from the traces and labels that are on screen.

// In pixels, at the usual size of type.
const SAVED_SIZES = { title: 19, text: 14, note: 12, symbol: 13, margin: 12, legendRow: 26 };
const LEGEND_SYMBOL_ROOM = 70;
const LONGEST_LEGEND_NAME = 40;
const PNG_SCALE = 3; // Enough pixels for print.

// Breaks a text into lines that are no wider than `width`.
function wrapped(text, width, size) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    const fits = 2 * textExtent(longer, size, BOLD, SAVED_FONT).halfWidth <= width;
    if (lines.length > 0 && fits) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function labelTrace({ x, y, text, size, weight, colour, headed }, viewport, colours) {
  const lines = asPlotlyText(text).split("\n");
  if (headed) lines[0] = `<b>${lines[0]}</b>`;
  const corners = ["1px 1px", "-1px 1px", "1px -1px", "-1px -1px"];
  const shadow = corners.map((offset) => `${offset} 1px ${colours.paper}`).join(",");
  return {
    mode: "text",
    x: [viewport.layoutX(x)],
    y: [viewport.layoutY(y)],
    text: [lines.join("<br>")],
    textfont: { shadow, size, weight, color: colour ?? colours.text },
  };
}

// A trace with no points, which only makes an entry in the legend.
function legendTrace(entry, group, unit) {
  const trace = {
    ...entry,
    type: "scatter",
    x: [null],
    y: [null],
    name: asPlotlyText(shortened(entry.name, LONGEST_LEGEND_NAME)),
    showlegend: true,
    legendgroup: group,
    legendgrouptitle: { text: group, font: { size: SAVED_SIZES.text * unit, weight: BOLD } },
  };
  if (!entry.marker) return trace;
  const line = { width: 2, color: entry.marker.color };
  const marker = { ...entry.marker, size: SAVED_SIZES.symbol * unit, line };
  return { ...trace, mode: "markers", marker };
}

// Plotly's axes for what the viewport shows.
function savedAxes(viewport, ticks) {
  const bare = { showgrid: false, automargin: false, showticklabels: false };
  return {
    xaxis: {
      ...bare,
      range: [viewport.layoutX(0), viewport.layoutX(viewport.width)],
      showticklabels: ticks.length > 0,
      tickvals: ticks.map(([x]) => x),
      ticktext: ticks.map(([, text]) => text),
      tickangle: 0,
      tickfont: { size: LABEL_SIZE * viewport.unit },
    },
    yaxis: { ...bare, range: [viewport.layoutY(viewport.height), viewport.layoutY(0)] },
  };
}

// The heading and the caption over the picture, and the note under it, with the heights they take.
function savedTexts({ panel, player, viewport }, width, color) {
  const block = (text, usualSize, weight, place) => {
    const size = usualSize * viewport.unit;
    const lines = wrapped(text, width, size);
    const annotation = {
      text: lines.map(asPlotlyText).join("<br>") || " ",
      font: { size, weight, color },
      xref: "paper",
      yref: "paper",
      x: 0,
      xanchor: "left",
      align: "left",
      showarrow: false,
      ...place,
    };
    return { annotation, height: LINE_HEIGHT * size * lines.length };
  };
  const over = (yshift) => ({ y: 1, yanchor: "bottom", yshift });
  const under = { y: 0, yanchor: "top", yshift: viewport.height - viewport.heightWithAxis };
  const captionText = [panel.title, player.caption(panel)].filter(Boolean).join(": ");
  const caption = block(captionText, SAVED_SIZES.text, 400, over(6));
  const title = block(player.scene.heading, SAVED_SIZES.title, BOLD, over(8 + caption.height));
  const note = block(panel.note, SAVED_SIZES.note, 400, under);
  return {
    annotations: [title.annotation, caption.annotation, note.annotation],
    heightAbove: title.height + caption.height,
    heightBelow: note.height,
  };
}

function savePicture(picture, format) {
  const { panel, player, element, viewport, traces, written } = picture;
  const { unit } = viewport;
  const colours = pageColours(element);
  const textSize = SAVED_SIZES.text * unit;
  const margin = SAVED_SIZES.margin * unit;

  const legend = Object.entries(player.legendGroups()).flatMap(([group, entries]) =>
    entries.map((entry) => legendTrace(entry, group, unit)),
  );
  const nameWidths = legend.map(
    ({ name }) => 2 * textExtent(name, textSize, BOLD, SAVED_FONT).halfWidth,
  );
  const beside = Math.max(0, ...nameWidths) + LEGEND_SYMBOL_ROOM + 2 * margin;
  const width = Math.round(viewport.width + beside + margin);

  const texts = savedTexts(picture, width - 2 * margin, colours.text);
  const above = texts.heightAbove + 2 * margin;
  const below = texts.heightBelow + margin;
  const legendHeight = SAVED_SIZES.legendRow * unit * (legend.length + 2); // With its two headings.
  const height = Math.round(Math.max(viewport.heightWithAxis, legendHeight) + above + below);

  const labels = written.labels.map((label) => labelTrace(label, viewport, colours));
  const drawn = [...traces, ...labels].map((trace) => ({
    ...trace,
    type: "scatter",
    showlegend: false,
  }));
  const axisHeight = viewport.heightWithAxis - viewport.height;
  const layout = {
    width,
    height,
    ...savedAxes(viewport, written.ticks),
    template: pageTemplate(element, { font: SAVED_FONT }),
    paper_bgcolor: colours.paper,
    plot_bgcolor: "rgba(0,0,0,0)",
    shapes: panel.shapes,
    annotations: texts.annotations,
    showlegend: true,
    legend: {
      font: { size: textSize },
      tracegroupgap: 8,
      x: 1,
      xanchor: "left",
      y: 1,
      yanchor: "top",
    },
    margin: { l: margin, r: beside, t: above, b: axisHeight + below, autoexpand: false },
  };
  let filename = player.scene.swarm ? "swarm" : "cascade";
  if (player.pictures.length > 1) filename += `-${player.pictures.indexOf(picture) + 1}`;
  const file = { format, width, height, filename, scale: format === "png" ? PNG_SCALE : 1 };
  return Plotly.downloadImage({ data: [...drawn, ...legend], layout }, file);
}

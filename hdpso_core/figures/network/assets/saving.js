// A picture as a PNG or SVG file that stands alone: with a title, a legend and its note.

function wrapped(text, width, size, font) {
  return text.split(" ").reduce((lines, word) => {
    const longer = `${lines.at(-1)} ${word}`.trim();
    return 2 * textSize(longer, size, 700, font).w <= width || !lines.at(-1) ? [...lines.slice(0, -1), longer] : [...lines, word];
  }, [""]);
}

// A picture's frame as a Plotly figure, which Plotly can turn into a file.
function pictureFigure({ traces, written: { labels, ticks }, panel, viewport }, { paper, text: textColour }) {
  const shadow = ["1px 1px", "-1px 1px", "1px -1px", "-1px -1px"].map((at) => `${at} 1px ${paper}`).join(",");
  const texts = labels.map(({ x, y, text, size, weight, colour, headed }) => ({
    mode: "text", x: [viewport.layoutX(x)], y: [viewport.layoutY(y)], textfont: { shadow, size, weight, color: colour ?? textColour },
    text: [asPlotlyText(text).replace(/^.*/, headed ? "<b>$&</b>" : "$&").replaceAll("\n", "<br>")],
  }));
  const bare = { showgrid: false, automargin: false, showticklabels: false };
  const marked = { tickvals: ticks.map(([x]) => x), ticktext: ticks.map(([, text]) => text), showticklabels: ticks.length > 0 };
  const layout = {
    width: viewport.width, height: viewport.tall, shapes: panel.shapes, margin: { b: viewport.tall - viewport.height }, plot_bgcolor: "rgba(0,0,0,0)",
    xaxis: { ...bare, ...marked, range: [viewport.layoutX(0), viewport.layoutX(viewport.width)], tickangle: 0, tickfont: { size: 14 * viewport.unit } },
    yaxis: { ...bare, range: [viewport.layoutY(viewport.height), viewport.layoutY(0)] },
  };
  return { data: [...traces, ...texts], layout };
}

function savePicture(picture, format) {
  const { panel, player, element, viewport: { unit } } = picture;
  const { data, layout } = pictureFigure(picture, pageColours(element));
  const [{ paper, text }, font] = [pageColours(element), SAVED_FONT];
  const [small, large, margin] = [14 * unit, 19 * unit, 12 * unit];
  const keys = Object.entries(player.legendGroups()).flatMap(([group, entries]) => entries.map(({ marker, line, ...trace }) => ({
    ...trace, type: "scatter", x: [null], y: [null], showlegend: true, name: asPlotlyText(shortened(trace.name, 40)),
    ...(marker ? { mode: "markers", marker: { ...marker, size: 13 * unit, line: { width: 2, color: marker.color } } } : { line }),
    legendgroup: group, legendgrouptitle: { text: group, font: { size: small, weight: 700 } },
  })));
  const beside = 2 * Math.max(0, ...keys.map(({ name }) => textSize(name, small, 700, font).w)) + 70 + 2 * margin;
  const width = Math.round(layout.width + beside + margin);
  const written = (words, size, weight, place) => {
    const lines = words ? wrapped(words, width - 2 * margin, size, font) : [];
    const annotation = { text: lines.map(asPlotlyText).join("<br>") || " ", font: { size, weight, color: text }, ...place };
    return [{ xref: "paper", yref: "paper", x: 0, xanchor: "left", align: "left", showarrow: false, ...annotation }, 1.3 * size * lines.length];
  };
  const [caption, captionHeight] = written([panel.title, player.caption(panel)].filter(Boolean).join(": "), small, 400, { y: 1, yanchor: "bottom", yshift: 6 });
  const [title, titleHeight] = written(player.scene.heading, large, 700, { y: 1, yanchor: "bottom", yshift: 8 + captionHeight });
  const [note, noteHeight] = written(panel.note, 12 * unit, 400, { y: 0, yanchor: "top", yshift: -layout.margin.b });
  const [above, below] = [titleHeight + captionHeight + 2 * margin, noteHeight + margin];
  const height = Math.round(Math.max(layout.height, 26 * unit * (keys.length + 2)) + above + below);
  return Plotly.downloadImage({
    data: [...data.map((trace) => ({ ...trace, type: "scatter", showlegend: false })), ...keys],
    layout: {
      ...layout, width, height, template: pageTemplate(element, { font }), showlegend: true, paper_bgcolor: paper,
      legend: { font: { size: small }, tracegroupgap: 8, x: 1, xanchor: "left", y: 1, yanchor: "top" },
      margin: { l: margin, r: beside, t: above, b: layout.margin.b + below, autoexpand: false },
      annotations: [title, caption, note],
    },
  }, { format, width, height, filename: player.scene.swarm ? "swarm" : "cascade", scale: format === "png" ? 3 : 1 });
}

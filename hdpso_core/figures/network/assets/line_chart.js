// The small line chart beside a picture: active nodes by round, or fitness by generation.

const MOST_TICKS = 5;
const shortNumber = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });

// Whole, round numbers from 0 to at most `last`, such as 0, 20, 40.
function axisTicks(last) {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(1, last / MOST_TICKS)));
  const steps = [1, 2, 5, 10].map((factor) => factor * magnitude);
  const step = steps.find((each) => last / each < MOST_TICKS) ?? steps.at(-1);
  return Array.from({ length: Math.floor(last / step) + 1 }, (_, count) => count * step);
}

// Paints `traces` between axes that run from 0 to `lastX` and `lastY`.
function drawLineChart(element, traces, { lastX, lastY, xTitle, yTitle }) {
  const [axes, canvas] = element.children;
  const { clientWidth: width, clientHeight: height } = element;
  const size = 12 * typeScale(); // That of the ticks' text. The margins are multiples of it.
  const left = (yTitle ? 3.5 : 2.7) * size;
  const right = width - 0.8 * size;
  const top = 0.8 * size;
  const bottom = height - 3.2 * size;
  const x = (value) => left + (value / lastX) * (right - left);
  const y = (value) => bottom - (value / lastY) * (bottom - top);
  paint(canvas, traces, { width, height, x, y });

  const parts = [];
  for (const tick of axisTicks(lastX)) {
    parts.push(
      labelElement({ text: shortNumber.format(tick), x: x(tick), y: bottom + size, size }),
    );
  }
  // A low chart has room for only every other number.
  const ticks = axisTicks(lastY);
  const stride = y(0) - y(ticks[1]) < LINE_HEIGHT * size ? 2 : 1;
  for (const tick of ticks.filter((_, place) => place % stride === 0)) {
    const text = shortNumber.format(tick);
    const number = labelElement({ text, x: left - size / 3, y: y(tick), size });
    number.style.textAnchor = "end";
    parts.push(number, svgElement("line", { x1: left, x2: right, y1: y(tick), y2: y(tick) }));
  }
  const title = (text, x, y) => labelElement({ text, x, y, size: 1.1 * size });
  parts.push(title(xTitle, (left + right) / 2, height - 0.8 * size));
  if (yTitle) {
    const upright = title(yTitle, -(top + bottom) / 2, 0.7 * size);
    parts.push(svgElement("g", { transform: "rotate(-90)" }, upright));
  }
  axes.replaceChildren(...parts);
}

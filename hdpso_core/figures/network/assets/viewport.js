// Fits a panel's layout into a picture, and converts between the layout's units and pixels.
// Lengths here are in pixels at the usual size of type. A viewport's `unit` multiplies them.

const PHONE_WIDTH = 640; // Up to here a picture stays low, or it would be hard to scroll past.
const LEAST_PICTURE_HEIGHT = 280;
const USUAL_PICTURE = { width: 850, height: 520 }; // In a larger one, type and marks grow a little.
const MOST_GROWTH = 1.25;
const AXIS_HEIGHT = 28; // Under the Rounds view.
const MOST_STRETCH = 1.6; // Of one axis against the other. More would distort a network.
// A node's size: a share of the room around it, within limits. `still.py` has the same.
const NODE_SIZE = { share: 0.42, least: 3, most: 24 };
const LARGEST_DISC = 76;

// The free strips at the sides of a picture, and above and below it. Labels and captions go there.
function paddingOf(view, panel) {
  if (view === "Close-up") return { across: 8, up: CAPTION_STRIP };
  if (view === "Rounds") return { across: 24, up: 8 };
  if (panel.fixedLabels) return { across: 38, up: 34 };
  return { across: view === "Hulls" ? 16 : 24, up: 22 };
}

// The size of the disc of a node that every particle holds, as a multiple of the room around a
// node.
function discScale(view, panel) {
  if (view === "Hulls") return 0.75;
  return panel.fixedLabels ? 1.5 : 1.9;
}

class Viewport {
  // `room` is the height on offer. `zoom` has a `factor`, and a `centre` once it has been moved.
  constructor(panel, view, zoom, { width, room, font }) {
    const isRounds = view === "Rounds";
    const tallest = Math.round(width * (innerWidth > PHONE_WIDTH ? 1.25 : 0.95));
    this.width = width;
    this.heightWithAxis = Math.min(room, Math.max(LEAST_PICTURE_HEIGHT, tallest));
    const growth = Math.min(
      MOST_GROWTH,
      width / USUAL_PICTURE.width,
      this.heightWithAxis / USUAL_PICTURE.height,
    );
    const unit = Math.max(typeScale(), growth);
    this.unit = unit;
    this.height = this.heightWithAxis - (isRounds ? Math.round(AXIS_HEIGHT * unit) : 0);

    const [left, bottom, right, top] = panel.bounds;
    const padding = paddingOf(view, panel);
    const seedMargin = isRounds ? Math.min(width / 4, seedLabelsWidth(panel, font, unit)) : 0;
    const fitAcross = (width - 2 * unit * padding.across - seedMargin) / (right - left);
    const fitUp = (this.height - 2 * unit * padding.up) / (top - bottom);
    const isGrid = isRounds || view === "Close-up"; // A grid may be stretched freely.
    const mostScale = isGrid ? Infinity : MOST_STRETCH * Math.min(fitAcross, fitUp);
    // The pixels to one unit of the layout.
    this.scaleX = zoom.factor * Math.min(fitAcross, mostScale);
    this.scaleY = zoom.factor * Math.min(fitUp, mostScale);
    this.centre = zoom.centre ?? [
      (left + right - seedMargin / this.scaleX) / 2,
      (bottom + top) / 2,
    ];

    const scale = isGrid
      ? Math.min(this.scaleX, this.scaleY)
      : Math.sqrt(this.scaleX * this.scaleY);
    const spacing = panel.spacing * scale;
    this.nodeSize = clamp(spacing * NODE_SIZE.share, NODE_SIZE.least, NODE_SIZE.most * unit);
    this.discSize = Math.min(LARGEST_DISC * unit, spacing * discScale(view, panel));
  }

  x(layoutX) {
    return this.width / 2 + (layoutX - this.centre[0]) * this.scaleX;
  }

  y(layoutY) {
    return this.height / 2 - (layoutY - this.centre[1]) * this.scaleY;
  }

  layoutX(x) {
    return this.centre[0] + (x - this.width / 2) / this.scaleX;
  }

  layoutY(y) {
    return this.centre[1] - (y - this.height / 2) / this.scaleY;
  }

  // The pixel of one of the `marks`, which have lists `x` and `y`.
  pixelOf(marks, at) {
    return [this.x(marks.x[at]), this.y(marks.y[at])];
  }

  // Whether a box lies wholly in the picture.
  contains({ x, y, halfWidth, halfHeight }) {
    return (
      x >= halfWidth &&
      x <= this.width - halfWidth &&
      y >= halfHeight &&
      y <= this.height - halfHeight
    );
  }

  // A size of type, in whole pixels.
  fontSize(usual) {
    return Math.round(usual * this.unit);
  }
}

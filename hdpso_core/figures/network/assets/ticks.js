// Chooses the ticks of the Rounds view's axis: every round if they fit, or else every 2nd, 5th,
// 10th…

const ROUND_STEPS = [2, 5, 10, 50, 100];
// In pixels: the room of a round that is enough to number every round, or every other one.
const ROOM_FOR_EVERY_ROUND = 24;
const ROOM_FOR_EVERY_OTHER = 16;
const TICK_LETTER_WIDTH = 8.4;
const TICK_GAP = 8;

// The largest of the steps that divides a round's number, or else 1. A word counts for most.
function roundness(text) {
  if (Number.isNaN(Number(text))) return Infinity;
  return ROUND_STEPS.findLast((step) => text % step === 0) ?? 1;
}

function leastRoundness(ticks, viewport) {
  const gaps = ticks.length - 2; // The last tick may be no round, but "Not reached".
  if (gaps < 1) return 1;
  const room = (viewport.x(ticks.at(-2)[0]) - viewport.x(ticks[0][0])) / gaps / viewport.unit;
  if (room > ROOM_FOR_EVERY_ROUND) return 1;
  return room > ROOM_FOR_EVERY_OTHER ? 2 : 5;
}

// A tick is its place in the layout and its text. The roundest get room first.
function roundTicks(ticks, viewport) {
  const least = leastRoundness(ticks, viewport);
  const wanted = ticks.filter(([, text]) => roundness(text) >= least);
  wanted.sort(([, one], [, other]) => roundness(other) - roundness(one));
  const areApart = ([x, text], [otherX, otherText]) => {
    const needed = (TICK_LETTER_WIDTH * (text.length + otherText.length)) / 2 + TICK_GAP;
    return Math.abs(viewport.x(x) - viewport.x(otherX)) > needed * viewport.unit;
  };
  const kept = [];
  for (const tick of wanted) {
    if (kept.every((other) => areApart(tick, other))) kept.push(tick);
  }
  return kept;
}

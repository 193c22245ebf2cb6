// Presentation mode in the browser: the keys that step, and an address that keeps the mode.

const MOVES = { ArrowRight: 1, " ": 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
const ANSWER_KEY = /^[a-e]$/i;
const DIALOGS = "[role=dialog], [data-testid=stPopoverBody]";
const TYPING =
  "textarea, input:not([type=range], [type=radio], [type=checkbox]), [contenteditable]";
const CONTROLS = "a, button, input, summary, canvas, [role=slider], [role=application], [role=tab]";

// The enabled buttons whose Streamlit key begins with this.
const buttonsOf = (key) => [
  ...document.querySelectorAll(`[class*="st-key-${key}"] button:enabled`),
];
const visibleButton = (key) => buttonsOf(key).find((button) => button.checkVisibility());

// Of several players, the one that fills most of the screen.
function playerInSight() {
  const areaInSight = (root) => {
    const { top, bottom, width } = root.getBoundingClientRect();
    return width * (Math.min(bottom, innerHeight) - Math.max(top, 0));
  };
  const roots = [...document.querySelectorAll(".hdpso-player[data-frame]")].filter(
    (root) => areaInSight(root) > 0,
  );
  roots.sort((one, other) => areaInSight(other) - areaInSight(one));
  return roots[0]?.player;
}

// Past either end of the animation, a step turns the page of a lesson, unless the key is kept down.
function step(player, move, isRepeat) {
  if (player?.canStep(move)) return player.seek(player.frame + move);
  if (isRepeat) return;
  const onward = visibleButton("lesson_show") ?? visibleButton("lesson_next");
  const button = move > 0 ? onward : visibleButton("lesson_back");
  button?.click();
}

// Whether a key is the page's own. A control that was reached by keyboard keeps its usual keys, and
// one that was clicked does not.
function isForControl({ key, target }, reachedByKeyboard) {
  if (target.matches(TYPING)) return true;
  const isOnlyOurs = key.startsWith("Page") || ANSWER_KEY.test(key);
  return reachedByKeyboard && target.matches(CONTROLS) && !isOnlyOurs;
}

// Outside a lesson, a key with nothing to step keeps scrolling the page.
function scrollsPage(key, player) {
  if (buttonsOf("lesson_").length > 0) return false;
  return !player || (key in MOVES && key !== " " && !player.canStep(MOVES[key]));
}

function press(event, reachedByKeyboard) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest(DIALOGS)) return;
  if (key === "Escape") return target.blur();
  if (isForControl(event, reachedByKeyboard)) return;
  const player = playerInSight();
  if (scrollsPage(key, player)) return;

  if (ANSWER_KEY.test(key)) visibleButton(`lesson_key_${key.toUpperCase()}`)?.click();
  else if (key in MOVES) step(player, MOVES[key], event.repeat);
  else if (key === "Home") player?.seek(0);
  else if (key === "End") player?.seek(Infinity);
  else if (key.toLowerCase() === "p") player?.toggle();
  else if (key === "Enter") player?.pictures[0].enter();
  else return;
  if (key !== "Enter") target.blur();
  event.preventDefault();
  event.stopPropagation();
}

// Streamlit clears the address on a change of page. Mended from here, it adds no step to Back.
function keepModeInAddress(presenting) {
  const address = new URL(location);
  const isInAddress = address.searchParams.get("present") === "1";
  if (isInAddress === presenting) return;
  if (presenting) address.searchParams.set("present", "1");
  else address.searchParams.delete("present");
  history.replaceState(history.state, "", address);
}

// Listens for the rest of the visit. The keys act while the returned state is `on`.
function listenToKeys() {
  const state = { on: false, reachedByKeyboard: false };
  const onKey = (event) => {
    if (state.on) press(event, state.reachedByKeyboard);
    state.reachedByKeyboard ||= event.key === "Tab" || event.key === "Enter";
  };
  addEventListener("keydown", onKey, { capture: true });
  addEventListener("pointerdown", () => (state.reachedByKeyboard = false), { capture: true });
  return state;
}

export default function ({ data: { presenting } }) {
  keepModeInAddress(presenting);
  window.hdpsoPresenter ??= listenToKeys();
  // Or else Space would press the Present button again.
  if (presenting && !window.hdpsoPresenter.on) document.activeElement.blur();
  window.hdpsoPresenter.on = presenting;
}

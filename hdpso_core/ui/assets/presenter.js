// Presentation mode in the browser: the keys that step, and an address that keeps the mode.

const MOVES = { ArrowRight: 1, " ": 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
const TYPING = "textarea, input:not([type=range], [type=radio], [type=checkbox]), [contenteditable]";
const CONTROLS = "a, button, input, summary, canvas, [role=slider], [role=application], [role=tab]";

const pressable = (key) => [...document.querySelectorAll(`[class*="st-key-${key}"] button:enabled`)];
const visible = (key) => pressable(key).find((button) => button.checkVisibility());

// Of several pictures, the one that fills most of the screen.
function playerInSight() {
  const seen = (root) => {
    const { top, bottom, width } = root.getBoundingClientRect();
    return width * (Math.min(bottom, innerHeight) - Math.max(top, 0));
  };
  return [...document.querySelectorAll(".hdpso-player[data-frame]")].filter((root) => seen(root) > 0)
    .sort((one, other) => seen(other) - seen(one))[0]?.player;
}

// Past either end of the animation, a step turns the page of a lesson.
function step(player, move, isRepeat) {
  if (player?.canStep(move)) return player.seek(player.frame + move);
  if (!isRepeat) (move > 0 ? visible("lesson_show") ?? visible("lesson_next") : visible("lesson_back"))?.click();
}

function press(event, tabbed) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest("[role=dialog], [data-testid=stPopoverBody]")) return;
  if (key === "Escape") return target.blur();
  if (target.matches(TYPING)) return;
  // A control that was reached by keyboard keeps its own keys. One that was clicked does not.
  if (tabbed && target.matches(CONTROLS) && !/^(Page|[a-e]$)/i.test(key)) return;
  const player = playerInSight();
  const inLesson = pressable("lesson_").length > 0;
  // Elsewhere, a key with nothing to step keeps scrolling the page.
  if (!inLesson && (!player || (key in MOVES && !player.canStep(MOVES[key]) && key !== " "))) return;
  if (/^[a-e]$/i.test(key)) visible(`lesson_key_${key.toUpperCase()}`)?.click();
  else if (key in MOVES) step(player, MOVES[key], event.repeat);
  else if (key === "Home" || key === "End") player?.seek(key === "End" ? Infinity : 0);
  else if (key.toLowerCase() === "p") player?.toggle();
  else if (key !== "Enter") return;
  if (key === "Enter") player?.pictures[0].enter();
  else target.blur();
  event.preventDefault();
  event.stopPropagation();
}

export default function ({ data }) {
  // Streamlit clears the address on a change of page. Mended from here, Back is not trapped.
  const address = new URL(location);
  if (address.searchParams.get("present") === "1" !== data.presenting) {
    address.searchParams[data.presenting ? "set" : "delete"]("present", "1");
    history.replaceState(history.state, "", address);
  }
  if (!window.hdpsoPresenter) {
    const presenter = (window.hdpsoPresenter = { tabbed: false });
    addEventListener("pointerdown", () => (presenter.tabbed = false), true);
    addEventListener("keydown", (event) => {
      if (presenter.on) press(event, presenter.tabbed);
      presenter.tabbed ||= event.key === "Tab" || event.key === "Enter";
    }, true);
  }
  if (data.presenting && !window.hdpsoPresenter.on) document.activeElement.blur();
  window.hdpsoPresenter.on = data.presenting;
}

// Pointing at a method's abbreviation, anywhere in a page's text, shows what it stands for.
// The text itself belongs to Streamlit and is left alone: the word under the pointer is looked up.

// The capitalised word at a pixel of the window, with its box, or null.
function wordAt(x, y) {
  const caret = document.caretPositionFromPoint?.(x, y);
  const text = caret?.offsetNode;
  if (text?.nodeType !== Node.TEXT_NODE || text.parentElement.closest("svg")) return null;
  for (const { 0: word, index } of text.data.matchAll(/[A-Z][\w+-]*/g)) {
    const range = new Range();
    range.setStart(text, index);
    range.setEnd(text, index + word.length);
    const box = range.getBoundingClientRect();
    if (box.left <= x && x <= box.right && box.top <= y && y <= box.bottom) return { word, box };
  }
  return null;
}

export default function ({ data: fullNames }) {
  if (document.querySelector(".hdpso-glossary")) return;
  const tip = Object.assign(document.createElement("div"), {
    className: "hdpso-glossary",
    role: "tooltip",
    hidden: true,
  });
  document.body.append(tip);
  addEventListener("mousemove", ({ clientX, clientY }) => {
    const { word, box } = wordAt(clientX, clientY) ?? {};
    tip.hidden = !Object.hasOwn(fullNames, word);
    if (tip.hidden) return;
    tip.textContent = fullNames[word];
    tip.style.left = `${Math.max(0, Math.min(box.left, innerWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.max(0, box.top - tip.offsetHeight - 4)}px`;
  });
  addEventListener("scroll", () => (tip.hidden = true), true);
}

// Small functions on numbers, words and elements, which all of the player's scripts use.

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

const sum = (values) => values.reduce((total, value) => total + value, 0);

// The first of the items with the least cost.
const leastBy = (items, cost) =>
  items.reduce((best, item) => (cost(item) < cost(best) ? item : best));

const withCommas = (number) => number.toLocaleString("en");

const counted = (count, noun) => `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;

// Children that are strings become text and never markup, so users' names are safe in both of
// these.
function htmlElement(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

function svgElement(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

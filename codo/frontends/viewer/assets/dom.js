// Small helpers for the document. Everything that comes from a program enters it as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

// The colours that the language gives to maps 1, 2, … when asked to colour by map.
const COLOURS = ["#1f6fb2", "#e0701a", "#2e9147", "#c9303c", "#7b4fb5", "#8a5a3c", "#d45fa8", "#14a0a8"];

export const colourOf = (index) => COLOURS[index % COLOURS.length];

/** An element that shows a map's number, in its colour. */
export function numbered(tag, className, index) {
  const made = element(tag, { className }, index + 1);
  made.style.setProperty("--map", colourOf(index));
  return made;
}

/** Refills a <select> from [value, text] pairs, unless it has them: that would close it under the user's hand. */
export function fillSelect(select, pairs, value) {
  const listed = JSON.stringify(pairs);
  if (select.listed !== listed) {
    select.listed = listed;
    select.replaceChildren();
    for (const [each, text] of pairs) select.add(new Option(text, each));
  }
  select.value = value;
}

/** A coordinate, with the digits that it takes to tell apart two that are `unit` apart. */
export function coordinateText(x, unit) {
  const last = Math.floor(Math.log10(unit));
  const digits = Math.min(Math.max(Math.floor(Math.log10(Math.abs(x))) - last + 1, 1), 17);
  const text = last < -17 || Math.abs(x) >= 1e15 ? x.toExponential(digits - 1) : x.toFixed(Math.max(-last, 0));
  return text.replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

export const pointText = ([x, y], unit) => `(${coordinateText(x, unit)}, ${coordinateText(y, unit)})`;

// A slider and a number field for each `param`.

import { byId, element } from "./dom.js";

export class Sliders {
  #rows = new Map();
  #onSet;

  constructor(onSet) {
    this.#onSet = onSet;
  }

  /** `settings` may be newer than the run that gave the parameters. Rows are kept, so that a drag goes on unbroken. */
  show(parameters, settings) {
    const names = parameters.map(({ name }) => name);
    if (names.join() !== [...this.#rows.keys()].join()) {
      this.#rows = new Map(names.map((name, k) => [name, new Row(name, `parameter-${k}`, this.#onSet)]));
      byId("sliders").replaceChildren(...[...this.#rows.values()].flatMap((row) => row.elements));
    }
    for (const each of parameters) this.#rows.get(each.name).show(each, settings.get(each.name) ?? each.value);
    byId("parameters").hidden = !parameters.length;
  }
}

/** The nearest value that the parameter can take. */
export function fitted(value, { low, high, whole }) {
  return low === null ? value : Math.min(Math.max(whole ? Math.round(value) : value, low), high);
}

class Row {
  constructor(name, id, onSet) {
    this.slider = element("input", { type: "range", id });
    this.field = element("input", { type: "number", step: "any", ariaLabel: `Value of ${name}` });
    this.elements = [element("label", { htmlFor: id, title: name }, name), this.slider, this.field];
    const set = (wanted) => {
      this.isTyping = false;
      const value = Number.isFinite(wanted) ? fitted(wanted, this.parameter) : this.value;
      this.show(this.parameter, value);
      onSet(name, value);
    };
    this.slider.oninput = () => set(this.slider.valueAsNumber);
    this.field.oninput = () => (this.isTyping = true);
    this.field.onchange = () => set(this.field.valueAsNumber);
    this.field.onblur = () => (this.isTyping = false);
  }

  show(parameter, value) {
    const isNew = parameter.default !== this.parameter?.default;
    const { low, high, step } = (this.range = rangeOf(parameter, value, isNew ? null : this.range));
    Object.assign(this, { parameter, value });
    // The slider's stops are round numbers; its two ends may lie just outside the range, and then stand for its ends.
    const onGrid = (round, end) => Number((round(Number((end / step).toPrecision(15))) * step).toPrecision(15));
    Object.assign(this.slider, { min: onGrid(Math.floor, low), max: onGrid(Math.ceil, high), step, value });
    if (!this.isTyping) this.field.value = Number.isInteger(value) ? value : Number(value.toPrecision(7));
  }
}

/** A parameter with no range gets one from 0 to twice its default, which grows to hold any value that is typed. */
function rangeOf(parameter, value, earlier) {
  let { low, high, whole } = parameter;
  if (low === null) {
    const ends = earlier ? [earlier.low, earlier.high] : parameter.default ? [0, 2 * parameter.default] : [-1, 1];
    [low, high] = [Math.min(...ends, value), Math.max(...ends, value)];
    whole = Number.isInteger(parameter.default) && Math.abs(parameter.default) > 1; // it is likely to be a count
  }
  return { low, high, step: whole || low === high ? 1 : Number(`1e${Math.floor(Math.log10((high - low) / 100))}`) };
}

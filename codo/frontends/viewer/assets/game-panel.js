// The chaos game's buttons, readouts and drawings.

import { Camera } from "./camera.js";
import { byId, colourOf, element, numbered, pointText } from "./dom.js";
import { Game, MOST_STEPS } from "./game.js";
import { isShortcut } from "./gestures.js";
import { Pen } from "./pen.js";
import { apply, applyAll, boxOf, inverse, sizeOf } from "./plane.js";
import { darkScheme } from "./stage.js";

const SYMBOLS = 24; // of the address, in the readout
const LISTED = 5; // pieces of each sequence, in its list
const DRAWN = 200; // pieces of each sequence
const HUGE = 4000; // pixels; larger pieces are left unfilled, or their tints would pile up in a deep zoom
const ARROWS = 8;
const DOTS = 400; // a longer orbit is drawn in specks

export class GamePanel {
  #game = new Game();
  system = null;
  #repaint;

  constructor(repaint) {
    this.#repaint = repaint;
    const game = this.#game;
    for (const button of document.querySelectorAll("[data-steps]")) {
      button.onclick = () => this.#update(game.stepAtRandom(Number(button.dataset.steps)));
    }
    byId("undo").onclick = () => this.#update(game.undo());
    byId("reset-game").onclick = () => this.#update(game.reset());
    byId("show-in-turn").onchange = byId("show-nested").onchange = repaint;
    document.addEventListener("keydown", (event) => {
      if (byId("game").hidden || !isShortcut(event)) return;
      if (/^[1-9]$/.test(event.key)) byId("moves").children[event.key - 1]?.click();
      if (event.key === "Backspace") byId("undo").click();
    });
  }

  /** `isFresh` starts a new game. */
  show(system, isFresh) {
    this.system = system;
    this.#game.adopt(system);
    if (isFresh) this.#game.reset();
    if (byId("moves").children.length !== system.maps.length) {
      byId("moves").replaceChildren(...system.maps.map((_, k) => this.#button(k)));
    }
    system.maps.forEach(({ words }, k) => (byId("moves").children[k].title = words));
    this.#update();
  }

  /** Points that the view should hold. */
  get extent() {
    return this.system.frame;
  }

  click(point) {
    this.#update(this.#game.startNear(apply(inverse(this.system.placement), point)));
  }

  draw(pen) {
    const { moves, orbit } = this.#game;
    const colours = this.system.maps.map((_, k) => pen.tint(colourOf(k)));
    if (orbit.length > DOTS) pen.specks(orbit.slice(1), orbit.length > 60_000 ? 1 : 2, colours, (k) => moves[k]);
    this.#drawPieces(pen, byId("show-in-turn").checked, byId("show-nested").checked);
    this.#drawOrbit(pen);
    this.#drawDiagram(byId("in-turn-diagram"), true, false);
    this.#drawDiagram(byId("nested-diagram"), false, true);
  }

  #button(move) {
    const onclick = () => this.#update(this.#game.step(move));
    return Object.assign(numbered("button", "", move), { ariaLabel: `Apply map ${move + 1}`, onclick });
  }

  #update(hasGoneOn = true) {
    const game = this.#game;
    const { moves, orbit } = game;
    byId("steps").textContent = moves.length.toLocaleString("en");
    byId("point").textContent = pointText(orbit.at(-1), (sizeOf(this.system.frame) || 1) * 1e-5);
    const ending = moves.length > SYMBOLS ? "…" : moves.length ? "" : "none yet";
    byId("address").replaceChildren(...symbolsOf(game.address(SYMBOLS)), ending);
    const addressAfter = (count) => moves.slice(Math.max(count - SYMBOLS, 0), count).reverse();
    byId("in-turn").replaceChildren(...listing(moves.length, addressAfter));
    byId("nested").replaceChildren(...listing(moves.length, (count) => game.address(Math.min(count, SYMBOLS))));
    byId("game-note").textContent = this.#note(hasGoneOn);
    this.#repaint();
  }

  #note(hasGoneOn) {
    const { length } = this.#game.moves;
    if (!hasGoneOn && length >= MOST_STEPS) return `The game ends at ${length.toLocaleString("en")} steps.`;
    if (!hasGoneOn) return "The point has run away: these maps do not contract.";
    if (!length) return "Apply a map by its button or its number key. Click the picture to move the starting point.";
    const { nests, outline } = this.system;
    if (!nests) return "These maps carry the outline outside itself, so their pieces are not nested.";
    const hasShrunk = sizeOf(applyAll(this.#game.piece, outline)) < sizeOf(outline) / 2;
    const moral = hasShrunk ? " It shrinks, so the start stops mattering." : "";
    return `Both sequences end in the piece that holds the point.${moral}`;
  }

  #drawPieces(pen, inTurn, nested) {
    const game = this.#game;
    const { outline } = this.system;
    const drawSequence = (pieces, style) => {
      for (const { map, move } of pieces) {
        const corners = applyAll(map, outline);
        const size = sizeOf(corners.map(pen.toPixels));
        const fill = size < HUGE ? style.fill : 0;
        if (size > 2) pen.polygon(corners, { ...style, fill, colour: pen.tint(colourOf(move)) });
      }
    };
    pen.polygon(outline, { alpha: 0.45, width: 1 });
    if (nested) drawSequence(game.nestedPieces(DRAWN), { fill: 0.13 });
    if (inTurn) drawSequence(game.piecesInTurn(DRAWN), { fill: nested ? 0 : 0.13, dash: [5, 5] });
    if (game.moves.length) pen.polygon(applyAll(game.piece, outline), { fill: 0.16, width: 2 });
  }

  #drawOrbit(pen) {
    const { moves, orbit } = this.#game;
    const colourAt = (k) => pen.tint(colourOf(moves[k - 1]));
    const first = Math.max(orbit.length - ARROWS, 1);
    const fading = (k) => 0.6 - (0.45 * (moves.length - k)) / ARROWS;
    for (let k = first; k < orbit.length; k++) pen.arrow(orbit[k - 1], orbit[k], fading(k));
    for (let k = orbit.length > DOTS ? first - 1 : 1; k < moves.length; k++) pen.dot(orbit[k], 4, colourAt(k));
    pen.dot(orbit[0], 4, pen.paper, pen.ink);
    if (moves.length) pen.dot(orbit.at(-1), 5, colourAt(moves.length), pen.ink);
  }

  #drawDiagram(canvas, inTurn, nested) {
    const { outline, placement } = this.system;
    const camera = new Camera();
    camera.resize(canvas.clientWidth, canvas.clientHeight);
    camera.follow(boxOf(applyAll(placement, sizeOf(outline) ? outline : this.system.frame)));
    camera.move(0.94);
    const { toPixels } = camera;
    const pen = new Pen(canvas, camera, (point) => toPixels(apply(placement, point)), darkScheme.matches);
    this.#drawPieces(pen, inTurn, nested);
    pen.dot(this.#game.orbit.at(-1), 2.5, pen.ink);
  }
}

const symbolsOf = (address) => address.flatMap((move) => [numbered("span", "symbol", move), " "]);

/** The addresses of a sequence's first pieces and of its last. `addressAt` counts the pieces from 1. */
function listing(length, addressAt) {
  const item = (count) => element("li", {}, ...symbolsOf(addressAt(count)));
  const firsts = Array.from({ length: length > LISTED ? LISTED - 2 : length }, (_, k) => item(k + 1));
  return length > LISTED ? [...firsts, element("li", {}, "⋮"), item(length)] : firsts;
}

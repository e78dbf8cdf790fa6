// The chaos game. A move is the index of a map; the address lists the moves from the latest to the first.

import { IDENTITY, apply, mean, nearestIn, then } from "./plane.js";

export const MOST_STEPS = 200_000;
const FAR = 1e150;

export class Game {
  moves = [];
  orbit = [];
  /** The map onto the piece that holds the point: all the moves, composed. */
  piece = IDENTITY;
  #system = null;
  #start = null;

  /** A changed system plays the same moves again, if it has as many maps. */
  adopt(system) {
    const isAlike = system.maps.length === this.#system?.maps.length;
    this.#system = system;
    this.#replay(isAlike ? this.moves : []);
  }

  reset() {
    this.#start = null;
    this.#replay([]);
  }

  /** The pieces are images of the outline, so they hold the orbit only if it starts inside. */
  startNear(point) {
    if (point.every(Number.isFinite)) this.#start = point;
    this.#replay(this.moves);
  }

  undo() {
    this.#replay(this.moves.slice(0, -1));
  }

  /** False if the game can go no further. */
  step(move) {
    const { matrix } = this.#system.maps[move];
    const point = apply(matrix, this.orbit.at(-1));
    if (this.moves.length >= MOST_STEPS || !(Math.hypot(...point) < FAR)) return false;
    this.moves.push(move);
    this.orbit.push(point);
    this.piece = then(this.piece, matrix);
    return true;
  }

  stepAtRandom(count) {
    let total = 0;
    const sums = this.#system.maps.map(({ chance }) => (total += chance));
    for (let k = 0; k < count; k++) {
      const drawn = Math.random() * total;
      if (!this.step(sums.findIndex((sum) => drawn < sum))) return false;
    }
    return true;
  }

  /** The first pieces that the moves make in turn. Each is the image of the one before: it hops about, and shrinks. */
  piecesInTurn(most) {
    let map = IDENTITY;
    return this.moves.slice(0, most).map((move) => ({ move, map: (map = then(map, this.#system.maps[move].matrix)) }));
  }

  /** The first pieces that the address names. Each lies inside the one before. */
  nestedPieces(most) {
    let map = IDENTITY;
    return this.address(most).map((move) => ({ move, map: (map = then(this.#system.maps[move].matrix, map)) }));
  }

  address(most) {
    return this.moves.slice(-most).reverse();
  }

  #replay(moves) {
    const { outline } = this.#system;
    this.orbit = [this.#start ? nearestIn(outline, this.#start) : mean(outline)];
    this.moves = [];
    this.piece = IDENTITY;
    moves.every((move) => this.step(move));
  }
}

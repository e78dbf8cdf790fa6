// Requests to the server.

/** `report` has the form of a program's error, so that one piece of code shows both. */
export class Failure extends Error {
  constructor(status, report) {
    super(report.message);
    Object.assign(this, { status, report });
  }
}

export async function get(what, query, signal) {
  const response = await fetch(`api/${what}?${new URLSearchParams(query)}`, { signal }).catch((error) => {
    if (signal?.aborted) throw error;
    throw new Failure(0, { severity: "error", message: "the viewer has stopped", hint: "start codo view again" });
  });
  if (response.ok) return response;
  const unexplained = { severity: "error", message: "the viewer failed; its terminal may say why" };
  const report = await response.json().catch(() => unexplained);
  signal?.throwIfAborted();
  throw new Failure(response.status, report);
}

export const getJson = async (what, query, signal) => (await get(what, query, signal)).json();

/** What to tell the user of an error. One that is not the server's answer is thrown on. */
export function reportOf(error) {
  if (error instanceof Failure) return error.report;
  throw error;
}

export const warningsOf = (response) => JSON.parse(response.headers.get("Codo-Warnings"));

const GRACE = 120; // milliseconds

/**
 * Runs a task for the newest state of affairs. A newer call aborts the task in hand, which stops the server's work.
 * It gives that one a short grace first, so that quick results keep coming all through a drag.
 */
export class Latest {
  #task;
  #onChange;
  #running = null;
  #isWanted = false;

  constructor(task, onChange = () => {}) {
    this.#task = task;
    this.#onChange = onChange;
  }

  get isBusy() {
    return this.#running !== null;
  }

  start() {
    if (!this.#running) this.#run();
    else if (!this.#isWanted) {
      const { controller, started } = this.#running;
      this.#isWanted = true;
      setTimeout(() => controller.abort(), started + GRACE - performance.now());
    }
  }

  async #run() {
    do {
      const controller = new AbortController();
      this.#running = { controller, started: performance.now() };
      this.#isWanted = false;
      this.#onChange();
      try {
        await this.#task(controller.signal);
      } catch (error) {
        if (!controller.signal.aborted) reportError(error);
      }
    } while (this.#isWanted);
    this.#running = null;
    this.#onChange();
  }
}

/** Tells of each save. A hidden page lets go of its connection, because a browser allows only six to one server. */
export function watchFiles(onChange, onConnection) {
  let events;
  function connect() {
    events?.close();
    if (document.hidden) return;
    events = new EventSource("api/changes");
    events.onopen = () => onConnection(true);
    events.onerror = () => onConnection(false);
    events.onmessage = onChange;
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}

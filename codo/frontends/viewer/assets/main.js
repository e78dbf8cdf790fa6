// Ties the page together: a save or a slider runs the program, and a run or a move of the camera asks for a picture.

import { Latest, get, getJson, reportOf, warningsOf, watchFiles } from "./api.js";
import { byId, fillSelect } from "./dom.js";
import { Explorer } from "./explorer.js";
import { Exports } from "./exports.js";
import { hasError, setMessages } from "./messages.js";
import { Sliders, fitted } from "./sliders.js";
import { Stage } from "./stage.js";

const BAD_SETTING = 400;
const GONE = 410;

const launch = await getJson("launch");
let settings = new Map(launch.settings);
let entry = launch.entry;
let shownEntry = null; // of the last good run
let drawing = null; // of the last good run
let wanted = ""; // the picture last asked for
let isConnected = true;
let hasRun = false; // the connection opens before the first run begins

const runJob = new Latest(run, showStatus);
const pictureJob = new Latest(draw, showStatus);
const stage = new Stage(redraw);
const explorer = new Explorer(stage);
const exports = new Exports(launch.stem);
const sliders = new Sliders((name, value) => {
  settings.set(name, value);
  runJob.start();
});

byId("name").textContent = launch.name;
document.title = `${launch.name} · CODO`;
byId("entry").onchange = () => {
  entry = byId("entry").value;
  runJob.start();
};
byId("reset-parameters").onclick = () => {
  settings = new Map();
  runJob.start();
};
watchFiles(() => runJob.start(), noteConnection);

/** The viewer that comes back on this port may have been started for another file. */
async function noteConnection(isOpen) {
  const isBack = isOpen && !isConnected;
  isConnected = isOpen;
  showStatus();
  if (isBack && JSON.stringify(await getJson("launch")) !== JSON.stringify(launch)) location.reload();
}

function askToRun(values, chosen, signal) {
  const query = [...values].map(([name, value]) => ["set", `${name}=${value}`]);
  return getJson("run", chosen === null ? query : [...query, ["entry", chosen]], signal);
}

async function run(signal) {
  try {
    const result = await askToRun(settings, entry, signal).catch((error) => {
      if (error.status !== BAD_SETTING) throw error;
      return runWithWhatFits(signal);
    });
    showRun(result);
  } catch (error) {
    setMessages("run", [reportOf(error)]);
  } finally {
    hasRun = true;
  }
}

/** After an edit, an entry or a parameter may be gone, or a range narrower. One range may depend on another value. */
async function runWithWhatFits(signal) {
  const kept = new Map();
  let result = await askToRun(kept, null, signal);
  if (!result.failed || result.entries.length) entry = null;
  if (result.failed) return result;
  for (let k = 0; k < result.drawing.parameters.length && !result.failed; k++) {
    const parameter = result.drawing.parameters[k];
    if (!settings.has(parameter.name)) continue;
    kept.set(parameter.name, fitted(settings.get(parameter.name), parameter));
    result = await askToRun(kept, null, signal);
  }
  if (!result.failed) settings = kept;
  return result;
}

function showRun(result) {
  setMessages("run", result.messages);
  byId("output").textContent = result.output.join("\n");
  byId("printed").hidden = !result.output.length;
  if (result.entries.length || !result.failed) showEntries(result);
  if (!result.failed || !drawing) drawing = result.drawing;
  if (!drawing) return;
  explorer.show(drawing);
  if (!result.failed) {
    if (shownEntry && result.entry !== shownEntry) stage.camera.reset();
    shownEntry = result.entry;
  }
  sliders.show(drawing.parameters, settings);
  redraw();
}

function showEntries(result) {
  const pairs = result.entries.map(({ name, chooser }, k) => [chooser, `${k + 1}. ${name}`]);
  const isAhead = pairs.some(([chooser]) => chooser === entry); // the user may have chosen again during the run
  fillSelect(byId("entry"), pairs, isAhead ? entry : result.entry);
  byId("entries").hidden = pairs.length < 2;
}

function redraw() {
  if (!drawing) return;
  exports.show(drawing, stage.framing);
  if (String(pictureQuery()) !== wanted) {
    wanted = String(pictureQuery());
    pictureJob.start();
  }
}

function pictureQuery() {
  return new URLSearchParams({ drawing: drawing.id, ...stage.framing });
}

async function draw(signal) {
  if (!drawing) return;
  const [query, box, subject] = [pictureQuery(), stage.camera.box, drawing];
  try {
    const response = await get("picture", query, signal);
    stage.show(await createImageBitmap(await response.blob()), box, subject);
    setMessages("picture", warningsOf(response));
  } catch (error) {
    const report = reportOf(error);
    wanted = "";
    if (error.status !== GONE) return setMessages("picture", [report]);
    // Other pages have pushed this drawing out of the server's memory, or the server is a new one.
    if (subject === drawing) drawing = null;
    runJob.start();
  }
}

function showStatus() {
  const isBusy = !hasRun || runJob.isBusy || pictureJob.isBusy;
  const isWrong = hasError("run") || hasError("picture");
  const state = !isConnected ? "stopped" : isBusy ? "busy" : isWrong ? "error" : "live";
  byId("status").dataset.state = state;
  byId("status").textContent = { stopped: "Disconnected", busy: "Drawing…", error: "Error", live: "Live" }[state];
}

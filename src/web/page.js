// The page runs skelbook in a worker, so that no work can freeze it. It does what a worker cannot: input, files, the
// clipboard and storage. To give work up, or after a panic, it starts a new worker on the last state that was drawn.

import { forwardInput } from "./input.js";

/** Work that takes this many milliseconds shows its progress. */
const PATIENCE = 300;

/** A narrower screen is scaled down, as the panel alone would fill it. */
const LEAST_WIDTH = 820;

/** Chromium drops downloads in silence if more than ten come within a second. */
const DOWNLOAD_INTERVAL = 150;

const STORAGE_KEY = `skelbook ${location.pathname}`;

/** @param {string} selector */
const element = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const picker = /** @type {HTMLInputElement} */ (element("input"));

/** @type {Worker | undefined} */
let worker;
/** @type {HTMLCanvasElement | undefined} */
let canvas;
/** @type {string | null} */
let state = null;
/** Whether this worker has drawn what it was started on, so that starting on that again cannot fail for ever. */
let hasSettled = false;
let busyTimer = 0;
let downloadTime = 0;
let isHunting = false;

/** @param {string} text */
function notice(text) {
  element("#notice span").textContent = text;
  element("#notice").hidden = false;
}

/** @param {string} topic @param {unknown} [value] */
const tell = (topic, value) => worker?.postMessage({ topic, value });

const size = () => [innerWidth, innerHeight].map((side) => Math.max(1, Math.round(side * devicePixelRatio)));

/** @param {Record<string, string | null>} opening */
function start(opening) {
  worker?.terminate();
  canvas?.remove();
  endBusy();
  hasSettled = false;
  canvas = document.body.insertBefore(document.createElement("canvas"), element("aside"));
  const surface = canvas.transferControlToOffscreen();
  const density = devicePixelRatio * Math.min(1, innerWidth / LEAST_WIDTH);
  const answers = { ...opening, address: location.href.split("#")[0] };
  const own = (worker = new Worker("worker.js"));
  own.onmessage = ({ data }) => own === worker && receivers[data.topic](data.value);
  own.onerror = (error) => own === worker && fail(error.message ?? "The worker could not be loaded.");
  own.postMessage({ topic: "start", value: { surface, size: size(), density, answers } }, [surface]);
}

/** @param {string} why */
function restart(why) {
  const kept = hasSettled ? state : null;
  notice(`${why}\n${kept ? "This is the last state that was drawn." : "It has started afresh."}`);
  start({ state: kept });
}

let hasFailedToStart = false;

/** @param {string} message */
function fail(message) {
  if (!hasSettled && hasFailedToStart) {
    worker?.terminate();
    endBusy();
    return notice(`skelbook cannot run here. It needs WebGL 2 in a worker, and a web server.\n${message}`);
  }
  hasFailedToStart = !hasSettled;
  restart(`skelbook has a bug: ${message}`);
}

function endBusy() {
  clearTimeout(busyTimer);
  element("#busy").hidden = true;
  element("#busy span").textContent = "working";
  isHunting = false;
}

/** @param {Iterable<File>} files */
async function open(files) {
  try {
    const read = async (/** @type {File} */ file) => [file.name, new Uint8Array(await file.arrayBuffer())];
    tell("files", await Promise.all([...files].map(read)));
  } catch (error) {
    notice(`The file could not be read: ${error}`);
  }
}

/** @type {Record<string, (value: any) => unknown>} */
const receivers = {
  busy() {
    busyTimer = setTimeout(() => (element("#busy").hidden = false), PATIENCE);
  },
  idle(isSettled) {
    endBusy();
    hasSettled ||= isSettled;
    document.body.dataset.ready = String(hasSettled);
  },
  stage: (text) => isHunting || (element("#busy span").textContent = text),
  hunt(text) {
    isHunting = true;
    element("#busy span").textContent = text;
  },
  state(text) {
    state = text;
    // A reload must bring the edits back, and not the link that they began with.
    history.replaceState(null, "", location.href.split("#")[0]);
    try {
      sessionStorage[STORAGE_KEY] = localStorage[STORAGE_KEY] = text;
      receivers.unkept = notice;
    } catch (error) {
      receivers.unkept(`This state is not kept for a reload: ${error}`);
      receivers.unkept = () => {};
    }
  },
  unkept: notice,
  async copy(text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // Browsers offer the clipboard only over HTTPS and on localhost.
      prompt("The browser keeps the clipboard closed, so copy this:", text);
    }
  },
  download({ name, bytes }) {
    const now = performance.now();
    downloadTime = Math.max(now, downloadTime + DOWNLOAD_INTERVAL);
    const href = URL.createObjectURL(new Blob([bytes]));
    const save = () => {
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    };
    setTimeout(save, downloadTime - now);
  },
  pick: () => picker.click(),
  cursor: (name) => (document.body.style.cursor = name),
  panic: fail,
};

const giveUp = () => restart("Given up.");
element("#busy button").onclick = giveUp;
element("#notice button").onclick = () => (element("#notice").hidden = true);
addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    element("#notice").hidden = true;
    if (!element("#busy").hidden) giveUp();
  }
});
picker.onchange = () => open(picker.files ?? []).then(() => (picker.value = ""));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files ?? []);
});
addEventListener("resize", () => tell("resize", size()));
addEventListener("hashchange", () => location.hash && tell("answer", ["link", location.hash]));
forwardInput(tell);

try {
  // Each tab has its own state, and a new one takes up the newest.
  state = sessionStorage[STORAGE_KEY] ?? localStorage[STORAGE_KEY] ?? null;
} catch (error) {
  notice(`The browser keeps no state here: ${error}`);
}
start(location.hash ? { link: location.hash } : { state });

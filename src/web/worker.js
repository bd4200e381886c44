// Runs the program, on a canvas that the page has handed over. miniquad's gl.js turns its OpenGL into WebGL, and
// `src/platform/browser.rs` is the other end of `page` below.

/** What gl.js declares, or looks for. @type {any} */
const scope = globalThis;

/** Progress is passed on once in this many milliseconds. */
const PROGRESS_INTERVAL = 80;

/** What the program may ask for, by topic. @type {Record<string, any>} */
const answers = {
  get timestamp() {
    const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
    return local.toISOString().slice(0, 19).replace("T", "_").replaceAll(":", "-");
  },
};
const ANSWERED_ONCE = ["files", "link", "state"];

/** @type {Uint8Array} */
let prepared;
let isScheduled = false;
let hasPanicked = false;
let wakeTimer = 0;
/** @type {Record<string, number>} */
const lastTold = { stage: 0, hunt: 0 };

/** @param {string} topic @param {unknown} [value] */
const report = (topic, value) => postMessage({ topic, value });
/** @param {number} start @param {number} length */
const bytesAt = (start, length) => new Uint8Array(scope.wasm_memory.buffer, start >>> 0, length >>> 0);
/** @param {number} start @param {number} length */
const textAt = (start, length) => new TextDecoder().decode(bytesAt(start, length));

const page = {
  milliseconds: () => performance.now(),
  /** @type {(topicStart: number, topicLength: number, start: number, length: number) => void} */
  send(topicStart, topicLength, start, length) {
    const topic = textAt(topicStart, topicLength);
    if (topic.startsWith("download:")) {
      report("download", { name: topic.slice("download:".length), bytes: bytesAt(start, length).slice() });
    } else if (topic === "wake") {
      clearTimeout(wakeTimer);
      if (length) wakeTimer = setTimeout(schedule, Math.min(Number(textAt(start, length)), 60_000));
    } else if (!(topic in lastTold) || performance.now() - lastTold[topic] > PROGRESS_INTERVAL) {
      if (topic in lastTold) lastTold[topic] = performance.now();
      hasPanicked ||= topic === "panic";
      report(topic, textAt(start, length));
    }
  },
  /** @type {(start: number, length: number) => number} */
  prepare(start, length) {
    const topic = textAt(start, length);
    const answer = answers[topic];
    if (ANSWERED_ONCE.includes(topic)) delete answers[topic];
    prepared = typeof answer === "string" ? new TextEncoder().encode(answer) : answer;
    return prepared?.length ?? -1;
  },
  /** @param {number} to */
  deliver: (to) => bytesAt(to, prepared.length).set(prepared),
};

/** The program cannot go on after an error. @param {() => void} work */
function guarded(work) {
  try {
    if (!hasPanicked) work();
  } catch (error) {
    if (!hasPanicked) report("panic", String(error));
    hasPanicked = true;
  }
}

function schedule() {
  if (isScheduled) return;
  isScheduled = true;
  requestAnimationFrame(() => {
    isScheduled = false;
    report("busy");
    guarded(() => {
      scope.wasm_exports.frame();
      report("idle", !isScheduled);
    });
  });
}

/** What gl.js lacks, or does in a way that needs a document. */
function graphics() {
  const { GL } = scope;
  const { env } = scope.importObject;
  /** @type {(name: string) => (place: number, ...values: number[]) => void} */
  const uniform = (name) => (place, ...values) => scope.gl[name](GL.uniforms[place] ?? null, ...values);
  /** @type {(name: string) => (...values: number[]) => unknown} */
  const plain = (name) => (...values) => scope.gl[name](...values);
  const sizeOf = scope.texture_size;
  /** @type {(format: number, width: number, height: number) => number} */
  scope.texture_size = (format, width, height) => sizeOf(format === scope.gl.RGBA8 ? scope.gl.RGBA : format, width, height);
  return {
    ...env,
    glDepthMask: plain("depthMask"),
    glGetError: plain("getError"),
    glPolygonOffset: plain("polygonOffset"),
    glUniform2f: uniform("uniform2f"),
    glUniform3f: uniform("uniform3f"),
    glUniform3i: uniform("uniform3i"),
    /** @type {(count: number, start: number) => void} */
    glDeleteVertexArrays(count, start) {
      for (const name of new Uint32Array(scope.wasm_memory.buffer, start >>> 0, count)) {
        scope.gl.deleteVertexArray(GL.vaos[name]);
        GL.vaos[name] = null;
      }
    },
    /** The plain name of the renderer does not tell whether there is a card. @param {number} key */
    glGetString(key) {
      const unmasked = key === scope.gl.RENDERER && scope.gl.getExtension("WEBGL_debug_renderer_info");
      return env.glGetString(unmasked ? unmasked.UNMASKED_RENDERER_WEBGL : key);
    },
    setup_canvas_size: () => (scope.high_dpi = true),
    run_animation_loop: schedule,
    sapp_schedule_update: schedule,
    /** @type {(start: number, length: number) => void} */
    sapp_set_cursor: (start, length) => report("cursor", textAt(start, length)),
  };
}

/** Some crates import bindings that are never called, but for the two with which proj4rs reads numbers. @param {string} name */
function binding(name) {
  /** @type {((start: number, length: number, radix: number) => number) | undefined} */
  const parse = /_parseFloat_/.test(name) ? (start, length) => parseFloat(textAt(start, length))
    : /_parseInt_/.test(name) ? (start, length, radix) => parseInt(textAt(start, length), radix) : undefined;
  return parse ?? (() => { throw new Error(`${name} is not available`); });
}

/** @param {{surface: any, size: number[], density: number, answers: object}} given */
async function launch({ surface, size, density, answers: first }) {
  const program = fetch("skelbook.wasm").then((reply) => reply.arrayBuffer()).then(WebAssembly.compile);
  Object.assign(answers, first);
  Object.assign(surface, { width: size[0], height: size[1], focus() {} });
  surface.addEventListener("webglcontextlost", () => report("panic", "the browser has taken the graphics card away"));
  Object.assign(scope, { surface, window: scope, devicePixelRatio: density, document: { querySelector: () => surface } });
  scope.alert = (/** @type {string} */ message) => { throw new Error(message); };
  importScripts("gl.js");

  /** @type {Record<string, any>} */
  const imports = { env: graphics(), page };
  for (const { module, name } of WebAssembly.Module.imports(await program)) {
    (imports[module] ??= {})[name] ??= binding(name);
  }
  const { exports } = await WebAssembly.instantiate(await program, imports);
  Object.assign(scope, { wasm_exports: exports, wasm_memory: exports.memory });
  guarded(() => scope.wasm_exports.main());
  // The program listens for input only from its first frame on.
  await new Promise((resolve) => requestAnimationFrame(resolve));
}

/** @type {Record<string, (value: any) => void>} */
const handlers = {
  call: ([name, ...values]) => scope.wasm_exports[name](...values),
  key([isDown, code, modifiers, isRepeat]) {
    scope.wasm_exports[isDown ? "key_down" : "key_up"](scope.into_sapp_keycode(code), modifiers, isRepeat);
  },
  resize([width, height]) {
    Object.assign(scope.surface, { width, height });
    scope.wasm_exports.resize(width, height);
  },
  answer: ([topic, value]) => (answers[topic] = value),
  /** @param {[string, Uint8Array][]} files */
  files(files) {
    for (const [name, bytes] of files) answers[`file:${name}`] = bytes;
    const names = files.map(([name]) => name);
    const shapefiles = names.filter((name) => /\.shp$/i.test(name));
    // The files beside a shapefile are read with it.
    answers.files = (shapefiles.length ? shapefiles : names).join("\n");
  },
};

/** @type {Promise<void>} */
let launched;
onmessage = async ({ data: { topic, value } }) => {
  if (topic === "start") {
    launched = launch(value).catch((error) => guarded(() => { throw error; }));
    return;
  }
  await launched;
  guarded(() => handlers[topic](value));
  schedule();
};

// Mouse, touch and keys, as the events that miniquad takes.

const [SHIFT, COMMAND, ALT] = [1, 2, 4];
const [LEFT, RIGHT, MIDDLE] = [0, 1, 2];

/** The wheel's travel for a pinch that spreads the fingers by the factor e, so that the picture follows them. */
const WHEEL_PER_PINCH = 550;

/** @param {(topic: string, value: unknown) => void} tell */
export function forwardInput(tell) {
  /** @param {...(string | number)} words */
  const call = (...words) => tell("call", words);
  forwardPointers(call);
  forwardKeys(tell);
  addEventListener("blur", () => call("focus", 0));
  addEventListener("contextmenu", (event) => event.preventDefault());
  const pixelsPer = [1, 33, 100];
  const roll = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    call("mouse_wheel", 0, -Math.round((event.deltaY || event.deltaX) * pixelsPer[event.deltaMode]));
  };
  addEventListener("wheel", roll, { passive: false });
}

/**
 * One finger is the left button. Two are the middle one, and their spread is the wheel.
 * @param {(...words: (string | number)[]) => void} call
 */
function forwardPointers(call) {
  /** @type {Map<number, number[]>} */
  const fingers = new Map();
  /** @type {number | undefined} */
  let held;
  let at = [0, 0];
  let spread = 0;

  /** @param {number | undefined} button @param {number[]} place */
  function hold(button, place) {
    if (button !== held && held !== undefined) call("mouse_up", ...at, held);
    call("mouse_move", ...(at = place));
    if (button !== held && button !== undefined) call("mouse_down", ...at, button);
    held = button;
  }

  /** @param {PointerEvent} event */
  function update(event) {
    const place = [event.clientX, event.clientY].map((side) => Math.round(side * devicePixelRatio));
    const isDown = event.type === "pointerdown";
    if (isDown && !(event.target instanceof HTMLCanvasElement)) return;
    if (event.pointerType !== "touch") {
      if (held !== undefined) call("mouse_move", ...(at = place));
      return hold(isDown ? [LEFT, MIDDLE, RIGHT][event.button] : event.buttons ? held : undefined, place);
    }
    if (!isDown && !fingers.has(event.pointerId)) return;
    if (isDown || event.type === "pointermove") fingers.set(event.pointerId, place);
    else fingers.delete(event.pointerId);

    const [first, second] = fingers.values();
    if (!second) {
      // The finger that is left over from a pinch must not scrub.
      return hold(first && (isDown || held === LEFT) ? LEFT : undefined, first ?? at);
    }
    const before = held === MIDDLE && spread;
    spread = Math.hypot(first[0] - second[0], first[1] - second[1]);
    hold(MIDDLE, [0, 1].map((axis) => Math.round((first[axis] + second[axis]) / 2)));
    if (before && spread) call("mouse_wheel", 0, Math.round(WHEEL_PER_PINCH * Math.log(spread / before)));
  }
  for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup", "pointercancel"])) {
    addEventListener(type, update);
  }
}

/** @param {(topic: string, value: unknown) => void} tell */
function forwardKeys(tell) {
  let modifiers = 0;

  /** @param {KeyboardEvent} event */
  function update(event) {
    const isCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
    modifiers = (event.shiftKey ? SHIFT : 0) | (isCommand ? COMMAND : 0) | (event.altKey ? ALT : 0);
    // A shortcut goes by its letter, wherever the layout has put that.
    const code = /^[a-z]$/i.test(event.key) ? `Key${event.key.toUpperCase()}` : event.code.replace("Meta", "Control");
    const isDown = event.type === "keydown";
    // These stay the browser's. Ctrl+V comes back as `paste`, with its text.
    if (/^F(5|11|12)$/.test(code) || (isCommand && /^(Key[RVI]|Equal|Minus|Digit\d)$/.test(code))) return;
    if (!event.altKey) event.preventDefault();
    tell("key", [isDown, code, modifiers, event.repeat]);
    if (isDown && !isCommand && [...event.key].length === 1) tell("call", ["key_press", event.key.codePointAt(0)]);
  }
  addEventListener("keydown", update);
  addEventListener("keyup", update);
  addEventListener("paste", (event) => {
    tell("answer", ["pasted", event.clipboardData?.getData("text")]);
    tell("key", [true, "KeyV", modifiers | COMMAND, false]);
    tell("key", [false, "KeyV", modifiers, false]);
  });
}

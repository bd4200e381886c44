// Lets skelbook ask a JavaScript function: `require("./adapter.js")(myFunction)`.
//
// The function gets the distance and the question's shapes: one, or A and B. A shape is a list of rings,
// and each of a cloud's points is a ring of its own. It returns a flat list of rings, or of lines of two points.

/** @param {(distance: number, ...shapes: number[][][][]) => number[][][]} solve */
module.exports = (solve) =>
  require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
    const parts = line.split("POLYGON").map((part) => [...part.matchAll(/\(([^()]+)\)/g)]).filter((part) => part.length);
    const shapes = parts.map((part) => part.map((ring) => ring[1].split(", ").map((at) => at.split(" ").map(Number))));
    const rings = solve(parseFloat(line), ...shapes).filter((ring) => ring.length).map((ring) => ring.map((at) => `${at[0]} ${at[1]}`));
    const closed = rings.map((ring) => (ring.length > 2 && ring[0] !== ring.at(-1) ? [...ring, ring[0]] : ring).join(", "));
    console.log(closed.length ? `MULTILINESTRING ((${closed.join("), (")}))` : "POLYGON EMPTY");
  });

// Answers skelbook with a library from npm: `node libraries.js PACKAGE JUDGE`.

const serve = require("../../examples/adapter.js");

/** @typedef {number[][]} Ring */

const [name, judge] = process.argv.slice(2);

/** @param {Ring} ring */
const area = (ring) => ring.slice(1).reduce((sum, [x, y], i) => sum + (ring[i][0] - ring[0][0]) * (y - ring[0][1]) - (ring[i][1] - ring[0][1]) * (x - ring[0][0]), 0);

/** What skeleton libraries ask for: no repeated points, the outline anticlockwise and holes clockwise.
 * @param {Ring[]} rings */
const tidied = (rings) =>
  rings
    .map((ring) => ring.filter((at, i) => i === 0 || String(at) !== String(ring[i - 1])))
    .map((ring, i) => (area(ring) > 0 === (i === 0) ? ring : ring.reverse()));

async function main() {
  // Both releases of straight-skeleton are bundled for a browser.
  Object.assign(globalThis, { self: globalThis, window: globalThis });
  const loaded = await import(name);
  const library = loaded.default ?? loaded;
  if (name.startsWith("earcut")) {
    serve((_, rings) => {
      const points = rings.flat();
      const holes = rings.slice(1).map((_, i) => rings.slice(0, i + 1).flat().length);
      /** @type {number[]} */
      const corners = library(points.flat(), holes);
      return corners.flatMap((_, i) => (i % 3 ? [] : [corners.slice(i, i + 3).map((corner) => points[corner])]));
    });
  } else if (name === "straight-skeleton") {
    await library.SkeletonBuilder.init();
    serve((_, rings) => {
      /** @type {{polygons: number[][], vertices: number[][]}} */
      const skeleton = library.SkeletonBuilder.buildFromPolygon(tidied(rings));
      return skeleton.polygons.map((face) => face.map((corner) => skeleton.vertices[corner]));
    });
  } else if (name.startsWith("straight-skeleton")) {
    serve((_, rings) => {
      /** @type {{Edges: {Polygon: {X: number, Y: number}[]}[]}} */
      const skeleton = library.SkeletonBuilder.BuildFromGeoJSON([tidied(rings).map((ring) => ring.slice(1))]);
      return [...skeleton.Edges].map((edge) => [...edge.Polygon].map((at) => [at.X, at.Y]));
    });
  } else {
    const operation = library[judge] ?? library.diff;
    serve((_, a, b) => (operation([a], [b]) ?? []).flat());
  }
}

main();

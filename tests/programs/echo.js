// Answers with the last shape of the question.
require("../../examples/adapter.js")((_distance, ...shapes) => shapes[shapes.length - 1]);

// The shapes of the declarators that nearly all headers keep to, as the grammar parses them (src/read/c/shape.ts).

const POINTERS = ["", "*", "**", "***"];
const CORES = ["x", "", "(*x)", "(*)", "(**x)", "(**)", "(*x[)", "(*xF)", "(*(*x)F)", "(F)"];
const SUFFIXES = ["", "F", "[", "[[", "[[["];
const ENDINGS = { file: ["", "="], member: ["", ":"], parameter: [""] };

/** For each place, lines of a skeleton and its shape in JSON. */
export function commonShapes(grammar) {
  const tableFor = (place) => {
    const skeletons = [POINTERS, CORES, SUFFIXES, ENDINGS[place]].reduce(
      (starts, choices) => starts.flatMap((start) => choices.map((choice) => start + choice)),
      ["T"],
    );
    const lines = skeletons.flatMap((skeleton) => {
      const shape = grammar(skeleton, place);
      return shape.errorPiece === undefined ? `${skeleton} ${JSON.stringify(shape)}\n` : [];
    });
    return `\n${lines.join("")}`;
  };
  return Object.fromEntries(Object.keys(ENDINGS).map((place) => [place, tableFor(place)]));
}

// Compiles a Handlebars template to plain JavaScript. Handlebars parses it, and the text that comes out is the same as
// with `noEscape`; but its runtime costs several calls for each value, and a large library has millions of them.
//
// The result takes a `TemplateRuntime` (src/generate/template.ts), and gives a function of the view and the root view.
import Handlebars from "handlebars";

export function compileTemplate(source) {
  const compiler = new Compiler();
  const { body } = Handlebars.parse(source);
  const endsInLine = body.at(-1)?.type === "ContentStatement" && body.at(-1).value.endsWith("\n");
  // Looking at the end of the result would copy all of it, so a constant end is settled beforehand.
  const result = endsInLine
    ? `out + ${compiler.constant(`end(value(${JSON.stringify(body.pop().value)}))`)}`
    : "end(out)";
  const statements = compiler.program({ body }, { contexts: ["view"], names: {}, data: { root: "root" } });
  return `({ end, value, partial, isTrue, itemsOf, keysOf }) => {
${compiler.constants.join("\n")}
return (view, root) => {
let out = "";
${statements}
return ${result};
};
}`;
}

function unsupported({ loc }, what) {
  return new Error(`line ${loc.start.line}: ${what} is not supported in isobind's templates`);
}

/** A scope has the variables that hold each context from the innermost, each block parameter, and each `@` name. */
class Compiler {
  constants = [];
  variables = 0;

  program(program, scope) {
    return (program?.body ?? []).map((node) => this.statement(node, scope)).join("\n");
  }

  statement(node, scope) {
    switch (node.type) {
      case "CommentStatement":
        return "";
      case "ContentStatement":
        return node.value && `out += ${this.constant(`value(${JSON.stringify(node.value)})`)};`;
      case "MustacheStatement":
        return `out += value(${this.call(node, scope)});`;
      case "PartialStatement":
        return this.partial(node, scope);
      case "BlockStatement":
        return this.block(node, scope);
      default:
        throw unsupported(node, node.type);
    }
  }

  constant(code) {
    const name = `constant${this.constants.length}`;
    this.constants.push(`const ${name} = ${code};`);
    return name;
  }

  partial({ name, params: [given], hash, indent }, scope) {
    if (name.type === "SubExpression") throw unsupported(name, "a computed partial");
    const render = this.constant(`partial(${JSON.stringify(name.original)}, ${JSON.stringify(indent)})`);
    const context = given ? this.expression(given, scope) : scope.contexts[0];
    const pairs = hash?.pairs.map(({ key, value }) => `${JSON.stringify(key)}: ${this.expression(value, scope)}`);
    return `out += ${render}(${pairs ? `{ ...${context}, ${pairs.join(", ")} }` : context}, root);`;
  }

  block(node, scope) {
    const helper = node.path.original;
    if (!["if", "unless", "with", "each"].includes(helper) || node.params.length !== 1 || node.hash)
      throw unsupported(node, `this form of {{#${helper}}}`);
    const operand = this.expression(node.params[0], scope);
    const otherwise = node.inverse ? ` else {\n${this.program(node.inverse, scope)}\n}` : "";
    if (helper === "if" || helper === "unless")
      return `if (${helper === "if" ? "" : "!"}isTrue(${operand})) {\n${this.program(node.program, scope)}\n}${otherwise}`;

    const id = this.variables++;
    const [whole, items, index, item] = ["whole", "items", "index", "item"].map((name) => name + id);
    const inside = (parameters, data) => {
      const names = (node.program?.blockParams ?? []).map((name, position) => [name, parameters[position]]);
      return this.program(node.program, {
        contexts: [parameters[0], ...scope.contexts],
        names: { ...scope.names, ...Object.fromEntries(names) },
        data: { ...scope.data, ...data },
      });
    };
    if (helper === "with")
      return `const ${whole} = ${operand};\nif (${whole} === 0 || isTrue(${whole})) {\n${inside([whole])}\n}${otherwise}`;
    const key = `(keysOf(${whole})?.[${index}] ?? ${index})`;
    const data = { index, key, first: `(${index} === 0)`, last: `(${index} === ${items}.length - 1)` };
    return `const ${whole} = ${operand}, ${items} = itemsOf(${whole});
if (${items}.length > 0) {
for (let ${index} = 0; ${index} < ${items}.length; ${index}++) {
const ${item} = ${items}[${index}];
${inside([item, key], data)}
}
}${otherwise}`;
  }

  call(node, scope) {
    const operands = node.params.map((operand) => this.expression(operand, scope));
    if (operands.length === 0 && !node.hash) return this.expression(node.path, scope);
    if (node.path.original === "lookup" && operands.length === 2) return `${operands[0]}?.[${operands[1]}]`;
    throw unsupported(node, `the helper \`${node.path.original}\``);
  }

  expression(node, scope) {
    if (node.type === "SubExpression") return this.call(node, scope);
    if (node.type !== "PathExpression") return `(${JSON.stringify(node.value)})`;
    const [first, ...rest] = node.parts;
    const isParameter = !/^(\.|this\b)/.test(node.original) && Object.hasOwn(scope.names, first);
    const [start, steps] = node.data
      ? [node.depth === 0 && scope.data[first], rest]
      : isParameter
        ? [scope.names[first], rest]
        : [scope.contexts[node.depth], node.parts];
    if (!start) throw unsupported(node, `\`${node.original}\` outside a block that defines it`);
    return start + steps.map((step) => `?.[${JSON.stringify(step)}]`).join("");
  }
}

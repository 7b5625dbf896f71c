import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { generateTypeScript, memoryHost, nodeHost } from "isobind";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { nodeWorkspace, RUNTIMES, runUnder, sharedLibrary, typeErrors } from "./support/typescript.js";
import { CLI, ROOT } from "./support/workspace.js";

const generated = (header, options = {}, name = "a.h") =>
  generateTypeScript({
    inputs: [name],
    module: "m",
    cc: false,
    host: memoryHost({ [name]: header }, nodeHost),
    ...options,
  });

describe("text from the input stays text", () => {
  const pieces = [
    "*",
    "/",
    "*\\\n/",
    "//",
    "`",
    "${x}",
    '"',
    "\\",
    "\u2028",
    "\r",
    "\u202e",
    "@ts-nocheck",
    "@ts-expect-error",
    " evil() ",
    "\n",
  ];
  const hostile = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(""));
  const literal = (text) =>
    `"${[...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")}"`;

  test("in comments, messages, strings, symbols and the file's name", async () => {
    const texts = fc.sample(hostile, { seed: 1, numRuns: 300 });
    const declarations = texts.map((text, at) => {
      const comment = `/// ${text.replace(/[\r\n]/g, "\n/// ").replace(/\\[\\\s]*(?=\n|$)/g, "")}\n`;
      return `${comment}int f${at}(void) __attribute__((deprecated(${literal(text)})));
        int g${at}(void) __asm__(${literal(`g${text}`)});\n${comment}#define S${at} ${literal(text)}\n`;
    });
    const { value } = await generated(declarations.join(""), {}, "evil()*/a.h");
    const source = ts.createSourceFile("m.ts", value.files[0].text, ts.ScriptTarget.Latest);
    const [names, constants] = [new Set(), {}];
    const visit = (node) => {
      if (ts.isIdentifier(node)) names.add(node.text);
      if (ts.isVariableDeclaration(node) && /^S\d+$/.test(node.name.text))
        constants[node.name.text] = node.initializer.text;
      ts.forEachChild(node, visit);
    };
    visit(source);
    expect([source.parseDiagnostics, source.commentDirectives ?? [], names.has("evil")]).toEqual([[], [], false]);
    expect(Object.values(constants)).toEqual(texts);
    expect(value.files[0].text).not.toContain("\u202e");
  });

  test("in Fortran's comments and constants", async () => {
    const source = `module a\n!> */ evil(); /*\ncharacter(*), parameter :: s = '"; evil(); "'\ntype t\n!> */ evil()\ninteger :: dispose\nend type\nend`;
    const { value } = await generated(source, {}, "a.f90");
    const code = ts.transpile(value.files[0].text, { removeComments: true, target: ts.ScriptTarget.ES2022 });
    expect(code.match(/.*evil.*/g)).toEqual(['export const s = "\\"; evil(); \\"";']);
    expect(code).toContain('"dispose_"');
  });
});

test("names that mean something in JavaScript, or in the module, are harmless", async () => {
  const names = [
    "__proto__",
    "constructor",
    "class",
    "load",
    "new",
    "toString",
    "then",
    "this",
    "Object",
    "c",
    "ffi",
    "undefined",
    "Pointer",
    "linker",
    "any",
    "toJSON",
    "$x",
  ];
  const each = (line) => names.map(line).join("\n");
  const workspace = nodeWorkspace({
    "f.h": `struct s { ${each((name) => `int ${name};`)} };\n${each((name) => `int ${name}(int ${name});`)}`,
    "f.c": each((name, at) => `int ${name}(int x) { return x + ${at}; }`),
    "k.h": `enum e { ${each((name) => `${name},`)} };`,
    "t.h": `${each((name) => `typedef struct { int x; } ${name};`)}\n${each((name, at) => `void use${at}(${name} *it, ${name} (*callback)(int));`)}`,
  });
  await sharedLibrary(workspace, "libf.so", ["f.c"]);
  for (const runtime of RUNTIMES) {
    for (const name of ["f", "k", "t"])
      await workspace.generate("ts", `${name}.h`, "--runtime", runtime, "-o", runtime, "--strict");
    workspace.write(
      `${runtime}/main.ts`,
      `import * as f from "./f.ts"; import * as k from "./k.ts"; import * as t from "./t.ts";
      const names = ${JSON.stringify(names)}, lib = f.load("./libf.so"), s = f.s.create();
      const exported = (name) => ["__proto__", "load", "Pointer"].includes(name) ? name + "_" : name;
      names.forEach((name, at) => (s[name] = at));
      console.log(names.filter((name, at) =>
        lib[name](1) !== at + 1 || s[name] !== at || k[exported(name)] !== at || t[exported(name)].create({ x: at }).x !== at).join() || "fine");`,
    );
    expect(await runUnder(runtime, workspace, `${runtime}/main.ts`)).toBe("fine\n");
  }
  expect(await typeErrors(workspace, ["koffi/f.ts", "bun/k.ts", "deno/t.ts"])).toEqual([]);
});

test("a bad option or name is an error that says what is wrong", async () => {
  const messageOf = async (options) => (await generated("int f(void);", options)).diagnostics.at(-1).message;
  expect(await messageOf({ runtime: "node" })).toBe("`runtime` cannot be `node`");
  expect(await messageOf({ rename: { f: "a b" } })).toBe("`a b` cannot be a name in TypeScript");
});

test("bindings for another platform refuse to load", async () => {
  const { value } = await generated("long labs(long x);", { target: "x86_64-pc-windows-msvc" });
  const workspace = nodeWorkspace({
    "m.ts": value.files[0].text,
    "main.ts": `import { load } from "./m.ts"; try { load("libc.so.6"); } catch (error) { console.log(error.message); }`,
  });
  expect(await runUnder("koffi", workspace, "main.ts")).toContain("generated for win32-x64, and this is linux");
});

test("a vector with a length has no stride to get wrong, and a matrix is held against its leading dimension", async () => {
  const functions = {
    cblas_ddot: { parameters: { X: { length: "N", stride: "incX" }, Y: { length: "N", stride: "incY" } } },
    cblas_dger: { parameters: { A: { leadingDimension: "lda", rows: "M", columns: "N" } } },
  };
  const { value } = await generateTypeScript({ inputs: ["gsl/gsl_cblas.h"], allow: ["cblas_d(dot|ger)"], functions });
  const workspace = nodeWorkspace({
    "m.ts": value.files[0].text,
    "main.ts": `import { load } from "./m.ts";
      const lib = load("libgslcblas.so"), x = Float64Array.of(1, 2);
      try { lib.cblas_dger(102, 2, 2, 1, x, 1, x, 1, new Float64Array(4), 3); } catch (error) { console.log(lib.cblas_ddot(x, x), error.message); }`,
  });
  expect(await runUnder("koffi", workspace, "main.ts")).toBe("5 cblas_dger: A must have at least 5 elements, not 4\n");
});

describe("the command line", () => {
  const header =
    "typedef struct { char c; long n; } pair;\ntypedef struct thing thing;\nlong labs(long x);\nvoid use(thing *it, pair *p);\n";

  test("--emit js gives a module that Node runs, with types that refuse a wrong call", async () => {
    const workspace = nodeWorkspace({
      "a.h": header,
      "main.mts": `import { load, pair } from "./out/a.mjs";
        const lib = load("libc.so.6");
        lib.use(null, pair.create({ n: 1n }));
        // @ts-expect-error
        lib.use(pair.create(), null);`,
    });
    await workspace.generate("ts", "a.h", "--emit", "js", "-o", "out");
    await workspace.generate("ts", "a.h", "--emit", "js", "-o", "out", "--runtime", "koffi");
    const program = 'import { load } from "./out/a.mjs"; console.log(load("libc.so.6").labs(-(2n ** 60n)))';
    expect(await workspace.run([process.execPath, "--input-type=module", "-e", program])).toBe(`${2n ** 60n}n\n`);
    expect(await typeErrors(workspace, ["main.mts"])).toEqual([]);
    expect(existsSync(join(workspace.path, "out/a.ts"))).toBe(false);
    expect(await workspace.generate("verify", "a.h", "-o", "out")).toContain(
      "for koffi pass: a.d.mts type-checked; 3 facts",
    );
  });

  test("verify finds a type error, a stale file, and a layout that the compiler does not share", async () => {
    const workspace = nodeWorkspace({ "a.h": header, "packing-cc": 'exec gcc -fpack-struct=2 "$@"' });
    await workspace.generate("ts", "a.h", "--runtime", "deno");
    const codesOf = async (...words) => {
      const { status, stdout } = await workspace.isobind("verify", "a.h", "--format", "json", ...words);
      return [status, ...JSON.parse(stdout).diagnostics.map(({ code }) => code)];
    };
    expect(await codesOf("--cc", `sh ${join(workspace.path, "packing-cc")}`)).toContain("probe-failed");
    workspace.write("a.ts", `${workspace.read("a.ts")}export const wrong: string = 1;\n`);
    expect(await codesOf()).toEqual([1, "stale-output", "type-error"]);
  });
});

test("the guide's commands lead from a Fortran file to a call from Node", async () => {
  const guide = readFileSync(join(ROOT, "docs/typescript.md"), "utf8");
  const block = (language, nth = 0) =>
    [...guide.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))][nth][1];
  const workspace = nodeWorkspace({ "stats.f90": block("fortran"), "main.mjs": block("js") });
  const script = `isobind() { node "${CLI}" "$@" >/dev/null; }\nnpm() { :; }\n${block("sh")}`;
  expect(await workspace.run(["bash", "-ec", script])).toBe(block("text"));
});

test("the example runs", async () => {
  const read = (name) => readFileSync(join(ROOT, "examples/typescript", name), "utf8");
  const workspace = nodeWorkspace({ "main.ts": read("main.ts") });
  await workspace.generate("ts", "sqlite3.h", "--module", "sqlite", "--runtime", "bun", "-o", "out");
  expect(await runUnder("bun", workspace, "main.ts")).toBe(read("expected.txt"));
});

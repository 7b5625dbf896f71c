import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { generateFortran, memoryHost, nodeHost } from "isobind";
import { expect, test } from "vitest";
import { ROOT, Workspace } from "./support/workspace.js";

const COMMON = `#warning once
struct cell { int (*visit)(struct cell *, const char *const *names); unsigned bits : 3; double grid[2][3]; };
enum { SIZE = sizeof(long) };
void (*on_signal(int, void (*)(int)))(int);
`;
const RARE = "double (*(*table)[2])(int);\n#define LAST __COUNTER__\nint last(void);\n";

test("common declarators are read without loading the grammar, and rare ones need it", async () => {
  const workspace = new Workspace({ "common.h": COMMON, "rare.h": RARE });
  cpSync(join(ROOT, "dist"), join(workspace.path, "dist"), { recursive: true });
  rmSync(join(workspace.path, "dist/grammar.js"));
  const run = (header: string) => workspace.attempt([process.execPath, "dist/cli.js", "fortran", header]);
  expect(await run("common.h")).toMatchObject({ status: 0, stdout: expect.stringContaining("skipped 0") });
  expect((await run("rare.h")).stderr).toContain("grammar.js");
});

test("reading again with the grammar gives what reading once does", async () => {
  const files = { "m.h": COMMON + RARE };
  const generate = () => generateFortran({ inputs: ["m.h"], host: memoryHost(files, nodeHost) });
  const [restarted, direct] = [await generate(), await generate()];
  expect(restarted.diagnostics.filter(({ code }) => code === "warning-directive")).toHaveLength(1);
  expect(restarted.diagnostics).toEqual(direct.diagnostics);
  expect(direct.value!.report.declarations.find(({ name }) => name === "table")!.status).toBe("bound");
  const workspace = new Workspace(files);
  await workspace.isobind("fortran", "m.h");
  for (const [index, { name, text }] of direct.value!.files.entries()) {
    expect(restarted.value!.files[index].text).toBe(text);
    expect(workspace.read(name)).toBe(text);
  }
});

import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { CLI, ROOT, Workspace } from "./workspace.js";

/** A workspace in which isobind is installed as npm would, and whose project is at a path with a blank and an accent. */
export class Project extends Workspace {
  static readonly FOLDER = "é project";

  constructor(files: Record<string, string> = {}) {
    super(Object.fromEntries(Object.entries(files).map(([name, text]) => [join(Project.FOLDER, name), text])));
    for (const folder of ["prefix/bin", "prefix/lib/node_modules", Project.FOLDER])
      mkdirSync(join(this.path, folder), { recursive: true });
    symlinkSync(CLI, join(this.path, "prefix/bin/isobind"));
    symlinkSync(ROOT, join(this.path, "prefix/lib/node_modules/isobind"));
  }

  static example() {
    const project = new Project();
    const filter = (path: string) => !/\/(build|generated|out)$/.test(path);
    cpSync(join(ROOT, "examples/build-systems"), project.at("."), { recursive: true, filter });
    return project;
  }

  at(name: string) {
    return join(this.path, Project.FOLDER, name);
  }

  /** Runs a script in the project, which must succeed, and returns all that it printed. */
  shell(script: string, env: Record<string, string> = {}) {
    const PATH = [join(this.path, "prefix/bin"), process.env.PATH].join(delimiter);
    return this.run(["bash", "-ec", `cd "${Project.FOLDER}"; exec 2>&1\n${script}`], { PATH, ...env });
  }

  /** Makes a file newer than all that was built, also where the file system's clock is coarse. */
  async touch(name: string, edit = (text: string) => text) {
    const times = readdirSync(this.at("."), { recursive: true, encoding: "utf8" }).map(
      (path) => statSync(this.at(path)).mtimeMs,
    );
    await setTimeout(Math.max(0, Math.max(...times) + 20 - Date.now()));
    this.write(join(Project.FOLDER, name), edit(readFileSync(this.at(name), "utf8")));
    utimesSync(this.at(name), new Date(), new Date());
    await setTimeout(20);
  }
}

/** The code blocks of one language below a heading of a page in docs/. */
export function documented(page: string, heading: string, language = "sh") {
  const section = readFileSync(join(ROOT, "docs", page), "utf8")
    .split(/^## /m)
    .find((part) => part.startsWith(`${heading}\n`))!;
  return [...section.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);
}

import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";

/** Everything isobind reads goes through a host, so the library also runs on files that are not on disk. */
export interface FileHost {
  /** Throws if the file cannot be read. */
  readFile(path: string): Uint8Array;
  /** Devices and pipes are "other"; a path that does not exist gives `undefined`. */
  kindOf(path: string): "file" | "directory" | "other" | undefined;
  /** The names of the entries of a directory. */
  listDirectory(path: string): string[];
  /** An absolute path that is the same for every way to name the file. */
  realPath(path: string): string;
}

export const MAX_FILE_BYTES = 256 * 1024 * 1024;
export const FILE_TOO_LARGE = "it is larger than 256 MiB";

function readFile(path: string): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (size > MAX_FILE_BYTES) throw new Error(FILE_TOO_LARGE);
    // A pipe has no size.
    if (size === 0) return readFileSync(descriptor);
    const bytes = Buffer.allocUnsafe(size);
    let filled = 0;
    for (let count = -1; count !== 0 && filled < size; filled += count)
      count = readSync(descriptor, bytes, filled, size - filled, null);
    return filled < size ? bytes.subarray(0, filled) : bytes;
  } finally {
    closeSync(descriptor);
  }
}

/** The real file system. */
export const nodeHost: FileHost = {
  readFile,
  kindOf(path) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) return undefined;
      return stats.isFile() ? "file" : stats.isDirectory() ? "directory" : "other";
    } catch {
      return undefined;
    }
  },
  listDirectory: (path) => readdirSync(path),
  realPath: (path) => realpathSync.native(path),
};

/** A host with some methods replaced. Spreading would lose the others if the host is an instance of a class. */
export function hostWith(host: FileHost, methods: Partial<FileHost>): FileHost {
  return {
    readFile: (path) => host.readFile(path),
    kindOf: (path) => host.kindOf(path),
    listDirectory: (path) => host.listDirectory(path),
    realPath: (path) => host.realPath(path),
    ...methods,
  };
}

/**
 * A host over files held in memory. Other paths go to `fallback`, if there is one.
 *
 * @example
 * const host = memoryHost({ "add.h": "int add(int a, int b);" }, nodeHost);
 */
export function memoryHost(files: Readonly<Record<string, string | Uint8Array>>, fallback?: FileHost): FileHost {
  const contents = new Map(Object.entries(files).map(([path, content]) => [resolve(path), content]));
  const entriesOf = (path: string): string[] => {
    const prefix = resolve(path).replace(/[\\/]?$/, sep);
    const below = [...contents.keys()].filter((file) => file.startsWith(prefix));
    return [...new Set(below.map((file) => file.slice(prefix.length).split(sep)[0]!))];
  };
  return {
    readFile(path) {
      const content = contents.get(resolve(path)) ?? fallback?.readFile(path);
      if (content === undefined) throw new Error("no such file");
      return typeof content === "string" ? Buffer.from(content) : content;
    },
    kindOf(path) {
      if (contents.has(resolve(path))) return "file";
      return entriesOf(path).length > 0 ? "directory" : fallback?.kindOf(path);
    },
    listDirectory(path) {
      const others = fallback?.kindOf(path) === "directory" ? fallback.listDirectory(path) : [];
      return [...new Set([...entriesOf(path), ...others])];
    },
    realPath: (path) =>
      !contents.has(resolve(path)) && fallback?.kindOf(path) ? fallback.realPath(path) : resolve(path),
  };
}

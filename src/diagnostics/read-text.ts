import { isAscii, isUtf8 } from "node:buffer";
import { InputError, reasonOf, type SourceLocation } from "./diagnostic.js";
import { FILE_TOO_LARGE, MAX_FILE_BYTES, type FileHost } from "./file-host.js";

const MAX_LINES = 5_000_000;

// In a file that is not UTF-8, byte b becomes the lone surrogate U+DC00 + b, so string literals keep their bytes.
const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTES = /(?<![\ud800-\udbff])[\udc80-\udcff]+/g;

/** Reads a source file as people save it: UTF-8 or UTF-16, with or without a BOM, Latin-1, any line ending. */
export function readText(host: FileHost, path: string, requestedAt?: SourceLocation): string {
  const unreadable = (why: string): InputError =>
    new InputError("unreadable-file", `cannot read \`${path}\`: ${why}`, { location: requestedAt });
  let bytes: Uint8Array;
  try {
    bytes = host.readFile(path);
  } catch (error) {
    throw unreadable(reasonOf(error));
  }
  if (bytes.length > MAX_FILE_BYTES) throw unreadable(FILE_TOO_LARGE);
  const decoded = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  // DOS ends a file with Ctrl-Z.
  const text = decoded.endsWith("\x1a") ? decoded.slice(0, -1) : decoded;
  if (text.includes("\0")) throw unreadable("it holds NUL bytes, so it is not source text");
  if (hasTooManyLines(text)) {
    const location = { file: path, line: MAX_LINES + 1, column: 1 };
    throw new InputError("limit-exceeded", `this file has more than ${MAX_LINES} lines`, { location });
  }
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** For a look into a file. One that cannot be read is empty, and is reported by the command that needs it. */
export function textOrNothing(path: string, host: FileHost): string {
  try {
    return host.kindOf(path) === "file" ? readText(host, path) : "";
  } catch (error) {
    if (error instanceof InputError) return "";
    throw error;
  }
}

function hasTooManyLines(text: string): boolean {
  if (text.length <= MAX_LINES) return false;
  const lineEnd = /\r\n?|\n/g;
  for (let count = 0; count < MAX_LINES; count++) if (!lineEnd.test(text)) return false;
  return lineEnd.lastIndex < text.length;
}

function decode(bytes: Buffer): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (isAscii(bytes)) return bytes.toString("latin1");
  const body = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  if (isUtf8(body)) return body.toString("utf8");
  return body
    .toString("latin1")
    .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(RAW_BYTE_BASE + byte.charCodeAt(0)));
}

function utf16Encoding([first, second, third, fourth]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return "utf-16be";
  return undefined;
}

/** The byte that a code point stands for, if it came from a file that is not UTF-8. */
export function rawByteOf(codePoint: number): number | undefined {
  return codePoint >= RAW_BYTE_BASE + 0x80 && codePoint <= RAW_BYTE_BASE + 0xff ? codePoint - RAW_BYTE_BASE : undefined;
}

/** Text for people to read: bytes that were not UTF-8 are shown as Latin-1. */
export function displayText(text: string): string {
  if (!/[\udc80-\udcff]/.test(text)) return text;
  return text.replace(RAW_BYTES, (run) => {
    // One stray byte must not garble the rest of a UTF-8 file.
    const bytes = Buffer.from(run, "latin1");
    return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  });
}

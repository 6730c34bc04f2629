import { sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { normalize } from "pathe";
import type { Host, Z3Build } from "../host/host.js";

/** The texts of `encodings` and `litmus`, by their paths in the package. */
export type ShippedFiles = Readonly<Record<string, string>>;

const SHIPPED_FOLDER = "/wmm";
const DIGESTS = { sha1, sha256 };

/** The host for a page or its workers. Its files are in memory, and only the end of its thread stops a query. */
export function browserHost(shipped: ShippedFiles, loadZ3Build?: () => Promise<Z3Build>): Host {
  const texts = new Map(Object.entries(shipped).map(([path, text]) => [`${SHIPPED_FOLDER}/${path}`, text]));
  const encoder = new TextEncoder();
  return {
    files: {
      shippedFolder: SHIPPED_FOLDER,
      exists: (path) => texts.has(normalize(path)),
      list(folder) {
        const inside = [...texts.keys()].filter((path) => path.startsWith(`${folder}/`));
        return [...new Set(inside.map((path) => path.slice(folder.length + 1).split("/")[0]!))];
      },
      read(path, limit) {
        const text = texts.get(normalize(path));
        if (text === undefined) throw Object.assign(new Error("no such file"), { code: "ENOENT" });
        const bytes = encoder.encode(text);
        return bytes.length <= limit ? bytes : undefined;
      },
      write: (path, content) => void texts.set(normalize(path), content),
    },
    digest: (algorithm, text) => DIGESTS[algorithm](encoder.encode(text)),
    loadZ3Build: loadZ3Build ?? (() => Promise.reject(new Error("this thread has no Z3"))),
    // No signal ever waits, and a timer would cost milliseconds for each item.
    nextTurn: () => Promise.resolve(),
  };
}

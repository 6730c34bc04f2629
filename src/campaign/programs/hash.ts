import { host } from "../../host/host.js";

/** The first 48 bits of the text's SHA-1. Stored campaigns depend on it. */
export function hashOf(text: string): number {
  return host()
    .digest("sha1", text)
    .subarray(0, 6)
    .reduce((hash, byte) => hash * 256 + byte, 0);
}

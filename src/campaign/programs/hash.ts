import { host } from "../../host/host.js";

/** 48 well-mixed bits. */
export function hashOf(text: string): number {
  return host()
    .digest("sha1", text)
    .subarray(0, 6)
    .reduce((hash, byte) => hash * 256 + byte, 0);
}

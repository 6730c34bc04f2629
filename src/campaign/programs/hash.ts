import { createHash } from "node:crypto";

/** 48 well-mixed bits. */
export function hashOf(text: string): number {
  return createHash("sha1").update(text).digest().readUIntBE(0, 6);
}

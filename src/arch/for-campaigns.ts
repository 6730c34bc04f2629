// How campaigns write their programs, and the mapping that one claim is about. No other command loads these writers.

export { applyCMapping } from "./c/compile/compile.js";
export { shippedCMapping, type CMapping, type CMappingRow } from "./c/compile/mapping-file.js";
export { writeLoops } from "./c/write-loops.js";
export { writeC } from "./c/write-sketch.js";
export {
  CONSERVATIVE,
  LOCK_FENCES,
  writeFenced,
  writeLocked,
  type ConservativeFences,
  type LockFences,
} from "./wmm/write-guarded.js";
export { draftOf, writeWmm } from "./wmm/write-sketch.js";

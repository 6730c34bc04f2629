import { parseLitmus } from "../../src/index.js";
import { litmusText } from "../support/litmus.js";

function testIn(dialect, prefix, threads, condition, more) {
  const entries = ["1=1", "3=2", "10=x", "11=y", "6=a", "7=b"];
  const init = threads.flatMap((_, thread) => entries.map((entry) => `${thread}:${prefix}${entry};`));
  return parseLitmus(litmusText(threads, condition, { dialect, init: init.join(" ") + more }));
}

/** In every thread, registers 1 and 3 hold 1 and 2, and 10, 11, 6 and 7 point to x, y, a and b. */
export const aarch64Test = (threads, condition, init = "") =>
  testIn("AArch64", "X", threads, condition, init);
export const armTest = (threads, condition, init = "") => testIn("ARM", "R", threads, condition, init);

/** Forbidden if the code keeps its read of y, into W0, before its read of x, into W9. */
export const messagePassing = (code, seen = "1:X0=1") =>
  aarch64Test(["STR W1,[X10]; DMB SY; STR W1,[X11]", code], `${seen} /\\ 1:X9=0`);

/** Forbidden if the code keeps its read of y, into W0, before its write of 1 to x. */
export const loadBuffering = (code, seen = "1:X0=1") =>
  aarch64Test(["LDR W9,[X10]; DMB SY; STR W1,[X11]", code], `${seen} /\\ 0:X9=1`);

/** Forbidden if the code keeps its write of y before its read of x, into W9. */
export const storeBuffering = (code) =>
  aarch64Test(["STR W1,[X10]; DMB SY; LDR W9,[X11]", code], "0:X9=0 /\\ 1:X9=0");

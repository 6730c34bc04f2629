// Runs random AArch64 and ARM tests here and in herd7, and compares the final states.
import { compareFamilies } from "./families-beside-herd.js";
import { randomArithmetic, randomChain } from "./random-arm.js";

const chainIn = (dialect) => (name, random) => randomChain(dialect, name, random);

await compareFamilies({ tests: 500, herdSeconds: 20 }, () => [
  { title: "arithmetic", ours: "sc", theirs: "sc.cat", generate: randomArithmetic },
  { title: "armv8", ours: "armv8", theirs: "aarch64.cat", generate: chainIn("AArch64") },
  { title: "armv7", ours: "armv7", theirs: "arm.cat", generate: chainIn("ARM") },
]);

// Runs random PPC tests here and in herd7, and compares the final states and the dependencies.
import { compareFamilies } from "./families-beside-herd.js";
import { DEPENDENCY_PROBE, randomPpcTest } from "./random-ppc.js";

const withThreads = (counts) => (name, random, index) =>
  randomPpcTest(name, random, counts[index % counts.length]);

await compareFamilies({ tests: 500, herdSeconds: 3 }, (write) => {
  const probe = write("probe.cat", DEPENDENCY_PROBE);
  return [
    { title: "arithmetic, flags and dependencies", ours: probe, theirs: probe, generate: withThreads([1]) },
    { title: "power", ours: "power", theirs: "ppc.cat", generate: withThreads([2, 2, 3]) },
  ];
});

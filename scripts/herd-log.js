import { spawnSync } from "node:child_process";

/** Runs herd7, and gives what it printed. A run that takes longer than `seconds` has `timedOut`. */
export function runHerd(herd, libdir, model, rest, seconds) {
  const { stdout, stderr, error } = spawnSync(herd, ["-set-libdir", libdir, "-model", model, ...rest], {
    encoding: "utf8",
    timeout: seconds && seconds * 1000,
  });
  if (error && error.code !== "ETIMEDOUT") throw error;
  return { stdout, stderr, timedOut: Boolean(error) };
}

/** The tests of a herd7 log: each one's name, final states, `Ok` or `No`, and `Observation` word. */
export function parseLog(text) {
  return text
    .split(/^(?=Test )/m)
    .filter((block) => block.startsWith("Test "))
    .map((block) => {
      const lines = block.split("\n");
      const count = Number(lines[1].split(" ")[1]);
      return {
        name: lines[0].split(" ")[1],
        states: lines.slice(2, 2 + count).sort(),
        result: lines[2 + count],
        observation: /^Observation \S+ (\w+)/m.exec(block)?.[1],
        flags: lines.filter((line) => line.startsWith("Flag ")).sort(),
      };
    });
}

/** The names of the tests on which two logs differ, or that only one of them has. Names may repeat. */
export function differences(first, second) {
  const surplus = new Map();
  for (const [tests, step] of [
    [first, 1],
    [second, -1],
  ]) {
    for (const test of tests)
      surplus.set(JSON.stringify(test), (surplus.get(JSON.stringify(test)) ?? 0) + step);
  }
  return [...new Set([...surplus].filter(([, count]) => count !== 0).map(([test]) => JSON.parse(test).name))];
}

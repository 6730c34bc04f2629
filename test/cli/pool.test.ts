import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { runJob } from "../../dist/host/run-job.js";
import "../../dist/node/install.js";
import { chunked } from "../../dist/host/chunks.js";
import { scratch } from "../support/cli.js";

const JOB = `
import { existsSync, writeFileSync } from "node:fs";
export const job = {
  *run(marker, items) {
    for (const item of items) {
      if (item === "flaky" && !existsSync(marker)) { writeFileSync(marker, ""); process.exit(1); }
      if (item === "crash") process.exit(1);
      while (item === "hang");
      yield item.toUpperCase();
    }
  },
};`;

test("a worker that crashes or overruns is replaced, and its item is retried and then reported", async () => {
  const path = scratch({ "job.mjs": JOB });
  const job = {
    moduleUrl: pathToFileURL(path("job.mjs")).href,
    secondsAllowed: () => 2,
    lost: (_, item, why) => `${item}: ${why}`,
  };
  const items = ["a", "flaky", "b", "crash", "c", "d", "hang", "e"];
  const results = [];
  for await (const result of runJob(job, path("marker"), items, { workers: 2, chunkSize: 3 }))
    results.push(result);
  expect(results).toEqual([
    "A",
    "FLAKY",
    "B",
    expect.stringMatching(/^crash: two workers failed on it: .*exited/),
    "C",
    "D",
    "hang: two workers failed on it: it ran for more than 2 s",
    "E",
  ]);
});

test("chunks start small and grow to their limit, with every item in order", () => {
  const items = [...Array(2000).keys()];
  const chunks = [...chunked(items, 32)];
  expect(chunks.flat()).toEqual(items);
  expect(chunks[0]).toHaveLength(4);
  expect(Math.max(...chunks.map(({ length }) => length))).toBe(32);
});

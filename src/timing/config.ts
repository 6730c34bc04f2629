import * as z from "zod/mini";
import { InputError } from "../text/errors.js";
import { readInputFile, shippedPath } from "../text/files.js";
import { JsonDocument } from "../text/json.js";
import { exactly } from "../text/schema-errors.js";
import { Source } from "../text/source.js";
import { grouped } from "../text/words.js";

function whole(most: number, least: number = 1): z.ZodMiniInt {
  const error = `expected a whole number from ${least} to ${grouped(most)}`;
  return z.int({ error }).check(z.gte(least, { error }), z.lte(most, { error }));
}

const cycles = whole(100_000);
const count = whole(4096);
const cache = { bytes: whole(2 ** 30), ways: whole(1024), tag: cycles, data: cycles };
const privateCache = exactly({ ...cache, upgrades: count, downgrades: count });
const timedUnit = exactly({ count, latency: cycles });
const positive = { error: "expected a number above 0" };

const configSchema = exactly({
  description: z.optional(z.string({ error: "expected a string" })),
  cores: count,
  gigahertz: z.number(positive).check(z.positive(positive)),
  lineBytes: z.literal([8, 16, 32, 64, 128, 256], { error: "expected a power of two from 8 to 256" }),
  core: exactly({
    frontEnd: exactly({ width: count, latency: cycles }),
    historyBits: whole(20, 0),
    rob: exactly({ entries: count, issueWidth: count, commitWidth: count }),
    units: exactly(
      {
        alu: timedUnit,
        fpu: timedUnit,
        branch: timedUnit,
        load: exactly({ count }),
        store: exactly({ count }),
      },
      "unit",
    ),
    stationEntries: count,
    loadQueue: count,
    storeQueue: count,
  }),
  l1: privateCache,
  l2: privateCache,
  l3: exactly({ ...cache, banks: count, requests: count, distance: cycles }),
  memory: exactly({ latency: cycles, requests: count }),
});

/** The multiprocessor. docs/hardware.md explains each key. */
export type Config = z.infer<typeof configSchema>;

export function papersConfigPath(): string {
  return shippedPath("encodings/hardware/multiprocessor.json");
}

export function loadConfig(path: string = papersConfigPath()): Config {
  const document = new JsonDocument(new Source(readInputFile(path), path));
  const config = document.validated(configSchema);
  for (const level of ["l1", "l2", "l3"] as const) {
    const banks = level === "l3" ? config.l3.banks : 1;
    const unit = config.lineBytes * config[level].ways * banks;
    if (config[level].bytes % unit === 0) continue;
    throw new InputError(
      `${level}.bytes: expected a multiple of ${grouped(unit)}, which is one set${banks > 1 ? " in each bank" : ""}`,
      document.placeOfKey([level, "bytes"]),
    );
  }
  return config;
}

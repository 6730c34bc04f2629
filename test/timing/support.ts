import { parseLitmus } from "../../src/arch/litmus.js";
import { forHardware } from "../../src/arch/pairing.js";
import { viewSimulation } from "../../src/questions/simulation.js";
import { loadConfig } from "../../src/timing/config.js";
import { coreNamed } from "../../src/timing/cores.js";
import { simulate } from "../../src/timing/simulate.js";
import { wmmTest } from "../support/litmus.js";

export const PAPER = loadConfig();

/** The paper's configuration with some keys changed, such as `{ "l1.tag": 3 }`. */
export function configWith(changes = {}) {
  const config = structuredClone(PAPER);
  for (const [path, value] of Object.entries(changes)) {
    const keys = path.split(".");
    const holder = keys.slice(0, -1).reduce((part, key) => part[key], config);
    if (!(keys.at(-1) in holder)) throw new Error(`no key ${path}`);
    holder[keys.at(-1)] = value;
  }
  return config;
}

/** One or two of everything. */
export const CRAMPED = {
  ...{ "l1.bytes": 64, "l1.ways": 1, "l1.upgrades": 2, "l1.downgrades": 1 },
  ...{ "l2.bytes": 128, "l2.ways": 2, "l2.upgrades": 1, "l2.downgrades": 1 },
  ...{ "l3.bytes": 128, "l3.ways": 2, "l3.banks": 1, "l3.requests": 2, "l3.distance": 1 },
  ...{ "memory.requests": 1, "memory.latency": 10 },
  ...{ "core.rob.entries": 6, "core.loadQueue": 2, "core.storeQueue": 2, "core.stationEntries": 2 },
};

export function run(test, core = "wmm", { config = {}, runs, seed = 1, maxCycles } = {}) {
  const [kind, machine] = [coreNamed(core), configWith(config)];
  const options = { runs: runs && { seed, from: 0, to: runs }, maxCycles };
  return viewSimulation(
    test,
    kind,
    machine,
    simulate(forHardware(test), kind, machine, options),
    runs && seed,
  );
}

/** Threads in the paper's notation, each a list of instructions or a text with semicolons. */
export const threads = (code, condition = "true", init = "") =>
  wmmTest(
    code.map((thread) => [thread].flat(Infinity).join(";")),
    condition,
    init,
  );

export const cProgram = (text, file = "test.c") => ({
  file,
  ...parseLitmus(text, file, { keepsWork: true }),
});

export const times = (count, line) => Array.from({ length: count }, (_, index) => line(index));

export const statesIn = ({ states }) => states.map(({ state }) => Object.values(state).join(" "));

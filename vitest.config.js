import { defineConfig } from "vitest/config";

// The limit only catches a hang: no test measures speed.
const limits = { testTimeout: 600_000, hookTimeout: 300_000 };

/** What `npm test` leaves to `npm run test:long`. */
const LONG = [
  // Searches over many programs, runs or placements.
  "test/arm/{armv8,engines}.test.ts",
  "test/c/{language,mapping,power,preprocessor}.test.ts",
  "test/campaign/{campaign,claims,compare,mutants,pins,programs}.test.ts",
  "test/cat/{herding-cats,language}.test.ts",
  "test/{fences,fences-c}.test.ts",
  "test/litmus/forgiving.test.ts",
  "test/loops/{campaign,cut-runs,random,removal,rounds}.test.ts",
  "test/machines/{explore,hardware,hardware-reductions,reductions}.test.ts",
  "test/models/properties.test.ts",
  "test/observed/observed.test.ts",
  "test/pictures/graph.test.ts",
  "test/proof/*.test.ts",
  "test/reasons/brute-force.test.ts",
  "test/smt/{against-machines,large,tables}.test.ts",
  "test/timing/{campaign,config,cores,programs}.test.ts",
  // Many processes, Redis, a browser, gcc or another Z3.
  "test/c/{against-gcc,sequencing}.test.ts",
  "test/campaign/{lasting,queue,redis-errors,resume}.test.ts",
  "test/cat/includes.test.ts",
  "test/cli/*.test.ts",
  "test/loops/problems.test.ts",
  "test/pictures/{command,page}.test.ts",
  "test/{another-z3,manual,time-out,vacuous}.test.ts",
  // These mock a module or watch Z3 start, so they need a process of their own.
  "test/campaign/faults.test.ts",
  "test/smt/{reductions,z3-function-table}.test.ts",
];

const all = { include: ["test/**/*.test.ts"], exclude: ["test/package"] };
/** By `--mode`. Without one, any file can be run by its name. */
const SELECTIONS = {
  // The files share their modules, so each process starts Z3 and warms it up only once.
  quick: { exclude: [...all.exclude, ...LONG], isolate: false, maxWorkers: 2 },
  long: { include: LONG },
};

export default defineConfig(({ mode }) => ({
  test: {
    projects: [
      { test: { name: "wmm", ...all, ...SELECTIONS[mode], setupFiles: ["src/node/install.ts"], ...limits } },
      // Apart, because it needs the npm registry.
      { test: { name: "package", include: ["test/package/*.test.ts"], ...limits } },
    ],
  },
}));

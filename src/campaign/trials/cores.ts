import { writeWmm } from "../../arch/for-campaigns.js";
import { loadModel } from "../../arch/models.js";
import { binary, constant, register } from "../../program/expression.js";
import { jumpsBack } from "../../program/loops/shape.js";
import { rewriteInstructions } from "../../program/passes/rewrite.js";
import type { Program } from "../../program/program.js";
import { loadConfig, type Config } from "../../timing/config.js";
import { CORE_KINDS, type CoreKind } from "../../timing/cores.js";
import { simulate } from "../../timing/simulate.js";
import { solverSide, type Side, type Trial } from "./trial.js";

/** Of each program on each core. They are the first runs of `wmm simulate --runs`. */
const RUNS = { seed: 1, from: 0, to: 40 };

/** The cycle-level cores against their models. WMM's comes first, since its outcomes are those counted as non-SC. */
export function simulatedCores(
  kinds: readonly CoreKind[] = CORE_KINDS,
  config: Config = loadConfig(),
): Trial {
  const models = [...new Set(kinds.map(({ model }) => model))].sort(
    (first, second) => Number(second === "wmm") - Number(first === "wmm"),
  );
  const [first, ...others] = models.map((name): Trial => {
    const reference = { ...solverSide(loadModel(name)), title: name };
    return {
      statement: `in ${RUNS.to} runs of a program, each simulated core ends only in states that its model allows`,
      sides: kinds.filter(({ model }) => model === name).map((kind) => coreSide(kind, config, reference)),
      reference,
      equal: false,
      size: { threads: 4, instructions: 10, addresses: 3 },
      write: (sketch) => writeWmm(sketch),
    };
  });
  return { ...first!, others };
}

/** Its `judge` is only asked about a counterexample, and then says why the model forbids it. */
function coreSide(kind: CoreKind, config: Config, { judge }: Side): Side {
  return {
    title: `the simulated ${kind.name} core`,
    judge,
    isSampled: true,
    list: (_, program, { unroll, deadline }) => {
      const options = { runs: RUNS, onProgress: () => deadline.check() };
      const { states, limit } = simulate(bounded(program, unroll), kind, config, options);
      return { outcomes: states, limit };
    },
  };
}

/** Drops the runs that loop more often than the solver looks at. */
function bounded(program: Program, unroll: number): Program {
  return rewriteInstructions(program, (instruction, index) => {
    if (!jumpsBack(instruction, index)) return [instruction];
    const { condition = constant(1n), origin, to } = instruction;
    const target = `$rounds.${to}`;
    return [
      {
        kind: "assign",
        target,
        value: binary("add", register(target), binary("ne", condition, constant(0n))),
        origin,
      },
      {
        kind: "stop",
        cause: "bound",
        condition: binary("gt", register(target), constant(BigInt(unroll))),
        origin,
      },
      instruction,
    ];
  });
}

import { forHardware } from "../arch/pairing.js";
import type { Machine } from "../machines/common/machine.js";
import { traceOf } from "../machines/common/trace.js";
import { explore, type Exploration, type ExploreOptions } from "../machines/search/explore.js";
import type { RunProblem } from "../machines/search/problems.js";
import { problemKey } from "../program/ending.js";
import type { Program } from "../program/program.js";
import { settleForMachine } from "./loops/settle.js";
import { runChecker, shownExecution } from "./machine-witness.js";
import type { Judge, Limits } from "./options.js";
import { viewProblem, viewSites, type Findings } from "./problems.js";
import type { ProblemView } from "./results.js";
import { viewTrace } from "./views.js";

/** What a machine is given: the test with its loops settled, and compiled if it is source. */
export function loadedInto(
  { machine, asSource }: Judge & { engine: "machine" },
  test: Program,
  limits: Limits,
): Pick<ReturnType<typeof settleForMachine>, "loops"> & { program: Program } {
  const { test: settled, loops } = settleForMachine(test, machine, asSource, limits);
  return { program: forHardware(settled, asSource), loops };
}

/** Explores a test with its loops settled. `program` is what the machine was given. */
export function exploreTest(
  test: Program,
  judge: Judge & { engine: "machine" },
  options: Limits & ExploreOptions,
): Omit<Exploration, "problems"> & Findings & { program: Program } {
  const { machine } = judge;
  const { program, loops } = loadedInto(judge, test, options);
  const explored = explore(program, machine, options);
  const { mapped } = explored;
  const problems = viewProblems(machine, program, options.unroll, explored.problems, mapped);
  let { problemsLimit } = explored;
  // Under a filter a bad address counts only in a run that ends, and none with a dropped round does.
  const kept = test.filter && loops?.keepingStrayRounds();
  if (kept) {
    const [longer, unroll] = [forHardware(kept, judge.asSource), options.unroll + 1];
    const more = explore(longer, machine, { ...options, unroll });
    const known = new Set(explored.problems.map((found) => problemKey(mapped(), found)));
    const strays = more.problems.filter(
      (found) => found.kind === "bad-address" && !known.has(problemKey(more.mapped(), found)),
    );
    problems.push(...viewProblems(machine, longer, unroll, strays, more.mapped));
    problemsLimit ??= more.problemsLimit;
  }
  return { ...explored, program, problems, problemsLimit, loops: loops?.view(mapped(), explored.boundedAt) };
}

function viewProblems(
  machine: Machine,
  program: Program,
  unroll: number,
  problems: readonly RunProblem[],
  mapped: () => Program,
): ProblemView[] {
  const checker = problems.length > 0 ? runChecker(machine, program, unroll) : undefined;
  return problems.map((found): ProblemView => {
    const trace = viewTrace(machine.name, traceOf(machine.plain(program, unroll), found.run()));
    const checked = checker?.problem(found);
    if (!checked) return { kind: found.kind, sites: viewSites(mapped(), found.sites), trace };
    return {
      ...viewProblem(mapped(), { ...checked, execution: shownExecution(machine, checked.execution) }),
      trace,
    };
  });
}

import { forHardware } from "../arch/pairing.js";
import { traceOf } from "../machines/common/trace.js";
import { explore, type Exploration, type ExploreOptions } from "../machines/search/explore.js";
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
  const { unroll } = options;
  const { machine } = judge;
  const { program, loops } = loadedInto(judge, test, options);
  const explored = explore(program, machine, options);
  const checker = explored.problems.length > 0 ? runChecker(machine, program, unroll) : undefined;
  const problems = explored.problems.map((found): ProblemView => {
    const mapped = explored.mapped();
    const trace = viewTrace(machine.name, traceOf(machine.plain(program, unroll), found.run()));
    const checked = checker?.problem(found);
    if (!checked) return { kind: found.kind, sites: viewSites(mapped, found.sites), trace };
    return {
      ...viewProblem(mapped, { ...checked, execution: shownExecution(machine, checked.execution) }),
      trace,
    };
  });
  return { ...explored, program, problems, loops: loops?.view(explored.mapped(), explored.boundedAt) };
}

import type { CatModel, Check } from "../models/cat/cat-model.js";
import { hangs, isBadAddress, stopsIn, type CodePlace, type ProblemKind } from "../program/ending.js";
import { isAccess } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import type { Execution } from "./execution.js";
import { InvalidExecution, type Replay, type Replayed } from "./replay.js";
import { evaluatorOf } from "./verify.js";

/** Something that is wrong with a program whatever its condition, as one execution shows it. */
export interface Problem extends Replayed {
  readonly kind: ProblemKind;
  /** With the id of the event, if the site is an access. */
  readonly sites: readonly (CodePlace & { readonly event?: number })[];
}

/** The problem that an engine has found, as the execution's replay shows it. Throws `InvalidExecution`. */
export function confirmProblem(
  program: Program,
  execution: Execution,
  run: Replay,
  kind: ProblemKind,
  place?: CodePlace,
): Problem {
  const isThere = ({ thread, instruction }: CodePlace): boolean =>
    !place || (thread === place.thread && instruction === place.instruction);
  const problem = problemsIn(program, execution, run).find(
    (it) => it.kind === kind && it.sites.some(isThere),
  );
  if (!problem) throw new InvalidExecution(`the witness does not show the ${kind}`);
  return problem;
}

/** Those that show in the threads alone, with no model. */
function problemsIn(program: Program, execution: Execution, run: Replay): Problem[] {
  const stops = stopsIn(program, run);
  const failures = stops.flatMap(({ cause, ...site }): Problem[] =>
    cause === "assertion" || cause === "bad-address" ? [{ kind: cause, sites: [site], execution, run }] : [],
  );
  const strays = execution.events.flatMap(({ thread, instruction, address }, event): Problem[] => {
    const access = program.threads[thread]!.code[instruction]!;
    return isAccess(access) && isBadAddress(program, address!, access.width)
      ? [{ kind: "bad-address", sites: [{ thread, instruction, event }], execution, run }]
      : [];
  });
  const hang: Problem[] = hangs(program, run) ? [{ kind: "hang", sites: stops, execution, run }] : [];
  return [...failures, ...strays, ...hang];
}

/** Two accesses to one address, at least one of them a write, that the model's flag pairs up. */
export function raceIn(
  program: Program,
  model: CatModel,
  flag: Check,
  execution: Execution,
  run: Replay,
  counts: (pair: readonly CodePlace[]) => boolean = () => true,
): Problem | undefined {
  const { events } = execution;
  const conflict = evaluatorOf(program, model, execution, run)
    .value(flag.node)
    .pairs()
    .find(({ from, to }) => {
      const [first, second] = [events[from], events[to]];
      if (!first || !second || from === to || first.address !== second.address) return false;
      return (first.written ?? second.written) !== undefined && counts([first, second]);
    });
  if (!conflict) return undefined;
  const sites = [conflict.from, conflict.to]
    .sort((first, second) => first - second)
    .map((event) => ({ thread: events[event]!.thread, instruction: events[event]!.instruction, event }));
  return { kind: "data-race", sites, execution, run };
}

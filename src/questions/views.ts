import isEqual from "fast-deep-equal";
import { BaseRelations } from "../execution/cat/base-relations.js";
import type { Event, Execution } from "../execution/execution.js";
import { replay, type Replay } from "../execution/replay.js";
import type { Trace } from "../machines/common/trace.js";
import { formatElements, formatObserved, listedName } from "../program/condition.js";
import type { CodePlace } from "../program/ending.js";
import type { Origin } from "../program/instruction.js";
import type { FinalState, Program, Thread } from "../program/program.js";
import { formatCell, formatContent } from "../program/layout.js";
import { isAddress, locationOf, signedPart, type Value } from "../program/value.js";
import { cached } from "../text/cached.js";
import type { ExecutionView, Site, State, TraceView } from "./results.js";

export function textOf({ text }: Origin): string {
  return text.replace(/\s+/g, " ");
}

/** Says which of a model's fences a written fence or annotation has become. */
export function withMappedFence(text: string, kind: string): string {
  return (kind === "Commit" || kind === "Reconcile") && text.toLowerCase() !== kind.toLowerCase()
    ? `${kind} [${text}]`
    : text;
}

export function siteAt({ number }: Thread, origin: Origin): Site {
  return { thread: number, instruction: textOf(origin), label: origin.label, line: origin.place?.line };
}

export function siteOf({ threads }: Program, { thread, instruction }: CodePlace): Site {
  return siteAt(threads[thread]!, threads[thread]!.code[instruction]!.origin);
}

/** Numbers the copies of each instruction that a loop executed more than once, whether or not it was unrolled. */
function roundsOf({ threads }: Program, events: readonly Event[]): (number | undefined)[] {
  const keys = events.map(({ thread, instruction }) => {
    const { code } = threads[thread]!;
    const { origin } = code[instruction]!;
    if (!origin.place) return `${thread} ${instruction}`;
    const within = instruction - code.findIndex((at) => at.origin === origin);
    return `${thread} ${origin.place.line} ${origin.place.column} ${within} ${origin.text}`;
  });
  const counts = new Map<string, number>();
  const rounds = keys.map((key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key)!);
  return rounds.map((round, id) => (counts.get(keys[id]!)! > 1 ? round : undefined));
}

function unsequencedPairs(
  program: Program,
  execution: Execution,
  run?: Replay,
): [number, number][] | undefined {
  const { events } = execution;
  if (!events.some(({ thread, instruction }) => program.threads[thread]!.code[instruction]!.sequencing))
    return undefined;
  const po = new BaseRelations(program, execution, run ?? replay(program, execution, Infinity)).relation(
    "po",
  );
  return events.flatMap(({ thread }, later) =>
    events
      .slice(0, later)
      .flatMap((event, earlier): [number, number][] =>
        event.thread === thread && !po.has(earlier, later) ? [[earlier, later]] : [],
      ),
  );
}

/** An execution that the loop bound cuts off needs its `run`. */
export function viewExecution(program: Program, execution: Execution, run?: Replay): ExecutionView {
  const { events, memoryOrder, readsFrom, coherence } = execution;
  const format = (value: Value | undefined): string | undefined =>
    value === undefined ? undefined : formatContent(value, program);
  const rounds = roundsOf(program, events);
  return {
    events: events.map((event, id) => {
      const { thread, ...site } = siteOf(program, event);
      return {
        id,
        thread,
        kind: event.kind,
        address: event.address === undefined ? undefined : formatCell(event.address, program),
        read: format(event.read),
        written: format(event.written),
        ...site,
        round: rounds[id],
      };
    }),
    unsequenced: unsequencedPairs(program, execution, run),
    memoryOrder,
    orders: execution.orders?.flatMap(({ name, chains }) =>
      chains.map((chain) => ({
        name,
        events: chain.map((it) =>
          typeof it === "object" && "initial" in it ? { initial: formatCell(it.initial, program) } : it,
        ),
      })),
    ),
    readsFrom: Array.from(readsFrom, ([load, store]) => ({ load, store })).sort(
      (first, second) => first.load - second.load,
    ),
    coherence: Array.from(coherence, ([address, stores]) => ({
      address: formatCell(address, program),
      stores,
    })),
  };
}

export function viewState({ observed, locations }: Program, state: FinalState): State {
  const entries = new Map<string, string[]>();
  observed.forEach((observable, index) => {
    cached(entries, listedName(observable), () => []).push(
      formatObserved(observable, state[index]!, locations),
    );
  });
  return Object.fromEntries(Array.from(entries, ([name, values]) => [name, formatElements(values)]));
}

/** The order in which states are listed. */
export function compareStates({ locations }: Program, first: FinalState, second: FinalState): number {
  const index = first.findIndex((value, column) => value !== second[column]);
  return index < 0 ? 0 : compareValues(locations, first[index]!, second[index]!);
}

/** Numbers first, then addresses by name, as in herd's logs. */
function compareValues(locations: readonly string[], first: Value, second: Value): number {
  const [firstName, secondName] = [first, second].map((value) =>
    isAddress(value) ? locations[locationOf(value)]! : "",
  );
  if (firstName !== secondName) return firstName! < secondName! ? -1 : 1;
  return signedPart(first) < signedPart(second) ? -1 : 1;
}

function viewCode({ number, code }: Thread): TraceView["threads"][number] {
  const texts = code.map((instruction) =>
    withMappedFence(textOf(instruction.origin), instruction.kind === "fence" ? instruction.fence : ""),
  );
  const isSameOrigin = (first: Origin, second: Origin): boolean =>
    first === second || (first.place !== undefined && isEqual(first.place, second.place));
  const continuations = [...code.keys()].filter(
    (index) =>
      texts[index] === texts[index - 1] && isSameOrigin(code[index]!.origin, code[index - 1]!.origin),
  );
  return {
    thread: number,
    code: code.map(({ origin }, index) =>
      origin.label !== undefined && origin !== code[index - 1]?.origin
        ? `${origin.label}: ${texts[index]}`
        : texts[index]!,
    ),
    ...(continuations.length > 0 && { continuations }),
  };
}

export function viewTrace(machine: string, { program, initial, steps }: Trace): TraceView {
  const threads = program.threads.map(viewCode);
  return {
    machine,
    threads,
    initial,
    steps: steps.map(({ rule, processor, instruction, note, read, after }) => {
      const { thread, code } = threads[processor]!;
      return {
        rule,
        thread,
        instruction: instruction === undefined ? undefined : code[instruction],
        note,
        read,
        after,
      };
    }),
  };
}

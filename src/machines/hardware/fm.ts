// The paper's figure "Background operations of FM".
import type { Program } from "../../program/program.js";
import type { Description } from "../common/machine.js";
import type { MemorySystem, Names, RequestRule } from "./rule.js";
import {
  accessMemory,
  append,
  canAccessMemory,
  remove,
  respond,
  type Layout,
  type Request,
  type OooState,
} from "./state.js";
import { binaryTrees, layoutOf } from "./trees.js";

export const REORDER = "FM-Reorder";
export const BYPASS = "FM-Bypass";
export const FLOW = "FM-Flow";

/** A request where it lies. `old` is the one just ahead of it, unless it is the head of its segment. */
interface Position {
  readonly segment: number;
  readonly request: Request;
  readonly old: Request | undefined;
}

interface SegmentRule {
  readonly name: string;
  predicate(position: Position, state: OooState): boolean;
  action(position: Position, state: OooState): void;
  describe(position: Position, state: OooState, show: Names): Description;
}

export function canBypass(load: Request, old: Request): boolean {
  return load.kind === "load" && old.kind === "store" && load.cell === old.cell;
}

const bypass: SegmentRule = {
  name: BYPASS,
  predicate: ({ request, old }) => old !== undefined && canBypass(request, old),
  action({ segment, request, old }, state) {
    remove(state, segment, request);
    respond(state, request, old!.word);
  },
  describe: ({ segment, old }, state, show) => ({
    note: `reads ${show.pair(old!.cell!, old!.word!)} in ${nameOf(state, segment)}`,
    read: show.reading(old!),
  }),
};

export function canFlow(state: OooState, segment: number, request: Request): boolean {
  return state.layout.places[segment]!.parent !== undefined || canAccessMemory(state, request);
}

const flow: SegmentRule = {
  name: FLOW,
  predicate: ({ segment, request, old }, state) => !old && canFlow(state, segment, request),
  action({ segment, request }, state) {
    const { parent } = state.layout.places[segment]!;
    remove(state, segment, request);
    if (parent !== undefined) return append(state, parent, request);
    const word = accessMemory(state, request);
    if (request.kind !== "store") respond(state, request, word);
  },
  describe({ segment, request }, state, show) {
    const { parent } = state.layout.places[segment]!;
    return parent === undefined
      ? show.access(request)
      : { note: `moves ${show.request(request)} to ${nameOf(state, parent)}` };
  },
};

export class FlowingModel implements MemorySystem {
  readonly rules: readonly RequestRule[];
  readonly entrances = { store: "its segment", request: "its segment" };

  constructor() {
    const reorder: SegmentRule = {
      name: REORDER,
      predicate: ({ request, old }) => old !== undefined && this.canPass(request, old),
      action({ segment, request, old }, { buffers }) {
        buffers[segment] = buffers[segment]!.map((at) => (at === old ? request : at === request ? old! : at));
      },
      describe: ({ segment, request, old }, state, show) => ({
        note: `${show.request(request)} passes ${show.request(old!)} in ${nameOf(state, segment)}`,
      }),
    };
    this.rules = [reorder, bypass, flow].map(byRequest);
  }

  /** The predicate of FM-Reorder: accesses to one address keep their order, and a Commit stays behind a store. */
  canPass(request: Request, old: Request): boolean {
    if (request.kind === "Commit") return old.kind !== "store";
    return request.cell !== old.cell;
  }

  /** A run may start in any tree. */
  layouts(program: Program): Layout[] {
    return binaryTrees(program.threads.length).map((tree, id) => layoutOf(tree, id, program));
  }

  /** There is no store buffer. */
  forwarded(): undefined {
    return undefined;
  }

  accepts(): boolean {
    return true;
  }

  send(state: OooState, request: Request): void {
    append(state, request.processor, request);
  }

  isCommitDone: MemorySystem["isCommitDone"] = (_state, { entries }) => entries[0]!.access === "answered";
}

function nameOf({ layout }: OooState, segment: number): string {
  const { name, processors } = layout.places[segment]!;
  return processors.length > 1 ? name : `its ${name}`;
}

function positionOf({ layout, buffers }: OooState, p: number, id: number): Position {
  for (let segment = p; ; segment = layout.places[segment]!.parent!) {
    const requests = buffers[segment]!;
    const at = requests.findIndex((request) => request.processor === p && request.id === id);
    if (at >= 0) return { segment, request: requests[at]!, old: at > 0 ? requests[at - 1] : undefined };
  }
}

function byRequest(rule: SegmentRule): RequestRule {
  return {
    name: rule.name,
    predicate: (state, p) =>
      state.buffers
        .flat()
        .filter(({ processor, id }) => processor === p && rule.predicate(positionOf(state, p, id), state))
        .map(({ id }) => id),
    action: (state, p, id) => rule.action(positionOf(state, p, id), state),
    describe: (state, p, id, show) => rule.describe(positionOf(state, p, id), state, show),
  };
}

// The paper's "Write-Back Cache Hierarchy (CCM)", and the store buffer in front of it.
import type { MemorySystem, RequestRule } from "./rule.js";
import {
  accessMemory,
  append,
  canAccessMemory,
  remove,
  respond,
  type Request,
  type RequestList,
  type OooState,
} from "./state.js";

const BUFFERS = ["sb", "mrb", "responses"];
const sb = (p: number): number => BUFFERS.length * p;
export const mrb = (p: number): number => sb(p) + 1;
export const responses = (p: number): number => sb(p) + 2;

function oldestOfEachAddress(requests: RequestList): Request[] {
  return requests.filter((request) => requests.find(({ cell }) => cell === request.cell) === request);
}

function withId({ buffers }: OooState, buffer: number, id: number): Request {
  return buffers[buffer]!.find((request) => request.id === id)!;
}

/** The store buffer sends the oldest store for some address, and keeps it until it takes effect. */
export const sendStore: RequestRule = {
  name: "CCM-SendStore",
  predicate: ({ buffers }, p) =>
    oldestOfEachAddress(buffers[sb(p)]!)
      .filter((store) => !buffers[mrb(p)]!.includes(store))
      .map(({ id }) => id),
  action(state, p, id) {
    append(state, mrb(p), withId(state, sb(p), id));
  },
  describe: (state, p, id, show) => ({
    note: `sends ${show.request(withId(state, sb(p), id))} from sb to mrb`,
  }),
};

/** The oldest request for some address leaves `mrb` and takes effect. */
export const access: RequestRule = {
  name: "CCM-Access",
  predicate: (state, p) =>
    oldestOfEachAddress(state.buffers[mrb(p)]!)
      .filter((request) => canAccessMemory(state, request))
      .map(({ id }) => id),
  action(state, p, id) {
    const request = withId(state, mrb(p), id);
    remove(state, mrb(p), request);
    const word = accessMemory(state, request);
    if (request.kind === "store") remove(state, sb(p), request);
    else append(state, responses(p), { ...request, word });
  },
  describe: (state, p, id, show) => show.access(withId(state, mrb(p), id)),
};

/** A result reaches the ROB, after any delay and in any order. */
export const deliver: RequestRule = {
  name: "CCM-Respond",
  predicate: ({ buffers }, p) => buffers[responses(p)]!.map(({ id }) => id),
  action(state, p, id) {
    const response = withId(state, responses(p), id);
    remove(state, responses(p), response);
    respond(state, response, response.word);
  },
  describe(state, p, id, show) {
    const { cell, word } = withId(state, responses(p), id);
    return { note: `hands ${show.pair(cell!, word!)} to the ROB` };
  },
};

export const CCM: MemorySystem = {
  rules: [sendStore, access, deliver],
  entrances: { store: "sb", request: "mrb" },
  layouts: ({ threads }) => [
    { id: 0, places: threads.flatMap((_, p) => BUFFERS.map((name) => ({ name, processors: [p] }))) },
  ],
  forwarded: ({ buffers }, load) => buffers[sb(load.processor)]!.findLast(({ cell }) => cell === load.cell),
  // Fences never enter CCM.
  accepts: ({ buffers }, request) =>
    request.kind === "atomic" && !buffers[sb(request.processor)]!.some(({ cell }) => cell === request.cell),
  send(state, request) {
    append(state, (request.kind === "store" ? sb : mrb)(request.processor), request);
  },
  isCommitDone: ({ buffers }, { processor }) => buffers[sb(processor.index)]!.length === 0,
};

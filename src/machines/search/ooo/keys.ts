import type { KeyWriter } from "../key-writer.js";
import type { Request, RequestList, OooState } from "../../hardware/state.js";

export function addProcessorsAndMemory(keys: KeyWriter, { layout, cores, reservations, m }: OooState): void {
  keys.add(layout.id);
  for (const core of cores) keys.add(core.id);
  for (const cell of reservations) keys.add(cell ? cell.index + 1 : 0);
  for (const word of m) keys.add(word ? word.id + 1 : 0);
}

/** Keeps only the order that holds a request back: that on one address, and of a store and a Commit. */
export function addRequestsUnordered(keys: KeyWriter, requests: RequestList): void {
  keys.add(requests.length);
  if (requests.length < 2) return requests[0] && addRequest(keys, requests[0]);
  for (const request of requests.toSorted((first, second) => rank(first) - rank(second))) {
    addRequest(keys, request);
    if (request.kind !== "store") continue;
    let commitsAhead = 0;
    for (let at = 0; requests[at] !== request; at++) if (requests[at]!.kind === "Commit") commitsAhead++;
    keys.add(commitsAhead);
  }
}

function rank({ cell }: Request): number {
  return cell ? cell.index : -1;
}

/** A store has left the ROB, so it needs its address. For any other request, `id` finds that in the ROB. */
function addRequest(keys: KeyWriter, { kind, processor, id, cell, word }: Request): void {
  keys.add(processor);
  keys.add(kind === "store" ? 2 * cell!.index : 2 * id + 1);
  keys.add(word ? word.id + 1 : 0);
}

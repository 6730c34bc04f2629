// The paper's "Out-of-Order Processor (OOO)", where it meets the memory system.
import { NEVER, when } from "../common/choices.js";
import {
  canIssue,
  fetch,
  isOldestComplete,
  predict,
  resolve,
  withLoadIssued,
  withOldestCommitted,
  withRequestSent,
  type RobRule,
} from "./pipeline.js";
import type { Core } from "./core.js";
import { isAtomic } from "./rob.js";
import type { MemorySystem, OooRule } from "./rule.js";
import { requestOf, respond, setCore, type Request } from "./state.js";

export const ISSUE = "OOO-Issue";
export const REQUEST = "OOO-Request";
const COMMIT = "OOO-Commit";

export type ProcessorRules = Readonly<
  Record<"fetch" | "resolve" | "predict" | "issue" | "request" | "commit", OooRule>
>;

export function processorRules(memory: MemorySystem): ProcessorRules {
  /** A load looks for a store in the ROB, then in the store buffer, and only then asks memory. */
  const issue: OooRule = {
    name: ISSUE,
    predicate: ({ cores }, p) => cores[p]!.indicesWhere((_entry, _operands, at) => canIssue(cores[p]!, at)),
    action(state, p, index) {
      const core = state.cores[p]!.after(withLoadIssued, index, undefined);
      setCore(state, core);
      if (core.entries[index]!.access === "answered") return;
      const load = requestOf(core, index, "load");
      const buffered = memory.forwarded(state, load);
      if (buffered) respond(state, load, buffered.word);
      else memory.send(state, load);
    },
  };

  /** An atomic, or a Commit fence, goes to memory only from the commit slot. */
  const request: OooRule = {
    name: REQUEST,
    predicate(state, p) {
      const waiting = commitSlotRequest(state.cores[p]!);
      return waiting ? when(memory.accepts(state, waiting)) : NEVER;
    },
    action(state, p) {
      const core = state.cores[p]!;
      memory.send(state, commitSlotRequest(core)!);
      setCore(state, core.after(withRequestSent, 0, undefined));
    },
  };

  /** Commits in order. Only now does a store leave the ROB. A Reconcile does nothing. */
  const commit: OooRule = {
    name: COMMIT,
    predicate(state, p) {
      const core = state.cores[p]!;
      return when(
        isOldestComplete(core) && (core.point.kind !== "Commit" || memory.isCommitDone(state, core)),
      );
    },
    action(state, p) {
      const core = state.cores[p]!;
      if (core.point.kind === "store") memory.send(state, requestOf(core, 0, "store"));
      setCore(state, core.after(withOldestCommitted, 0, undefined));
    },
  };

  return { fetch: inRob(fetch), resolve: inRob(resolve), predict: inRob(predict), issue, request, commit };
}

function commitSlotRequest(core: Core): Request | undefined {
  const oldest = core.entries[0];
  if (!oldest?.isResolved || oldest.access !== "unissued" || core.point.kind === "stuck") return undefined;
  if (core.point.kind === "Commit") return requestOf(core, 0, "Commit");
  return isAtomic(oldest.instruction) ? requestOf(core, 0, "atomic") : undefined;
}

function inRob(rule: RobRule): OooRule {
  return {
    name: rule.name,
    predicate: ({ cores }, p) => rule.predicate(cores[p]!),
    action(state, p, choice) {
      setCore(state, rule.action(state.cores[p]!, choice));
    },
  };
}

import type { Execution } from "../execution/execution.js";
import { INITIAL_TAG, type Cell } from "../machines/common/cells.js";
import { I2eMachine } from "../machines/i2e-machine.js";
import { readMemory, type Processor } from "../machines/i2e/state.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import type { Machine } from "../machines/common/machine.js";
import { traceOf, type Trace } from "../machines/common/trace.js";
import type { Program } from "../program/program.js";
import type { Value } from "../program/value.js";
import { cached } from "../text/cached.js";
import type { Deadline } from "../text/deadline.js";
import { Driver, Mismatch } from "./construction.js";
import { scriptsOf, type Cue } from "./script.js";

export type Followed =
  { readonly kind: "trace"; readonly trace: Trace } | { readonly kind: "failure"; readonly reason: string };

/**
 * A trace with the execution's reads-from and coherence order, if the machine has one. Accesses are matched
 * by their order in each thread, so the execution may have other fences and needs no memory order.
 */
export function followExecution(
  program: Program,
  machine: Machine,
  execution: Execution,
  { unroll, deadline }: { readonly unroll: number; readonly deadline: Deadline },
): Followed {
  if (!(machine instanceof I2eMachine))
    return { kind: "failure", reason: `${machine.name} is not an I²E machine` };
  const follower = new Follower(machine.plain(program, unroll));
  const result = follower.construct(() => follower.follow(execution, deadline));
  if (result.kind === "failure") return { kind: "failure", reason: result.reason };
  return { kind: "trace", trace: traceOf(follower.system, result.run) };
}

/** A processor must get past `position` in its script before the store that it will read is overwritten. */
interface Claim {
  readonly thread: number;
  readonly position: number;
}

/**
 * With reads-from and coherence order given, the only step that can spoil a run is a write that takes a value
 * from a load still to come. Claims hold those writes back, so the search never has to backtrack.
 */
class Follower extends Driver {
  private scripts: readonly (readonly Cue[])[] = [];
  private readonly positions: number[];
  /** By the tag of a store: the tag of the one before it in coherence order. */
  private readonly predecessors = new Map<number, number>();
  private readonly claims = new Map<string, Claim[]>();

  constructor(system: I2eSystem) {
    super(system);
    this.positions = system.program.threads.map(() => 0);
  }

  follow(execution: Execution, deadline: Deadline): void {
    const { scripts, coherence } = scriptsOf(this.system, execution);
    this.scripts = scripts;
    for (const tags of coherence)
      tags.forEach((tag, at) => this.predecessors.set(tag, tags[at - 1] ?? INITIAL_TAG));
    scripts.forEach((script, thread) => this.addClaims(script, thread));

    const { processors } = this.state;
    // Copies come last, so that a trace has one only where it cannot do without.
    while (
      processors.some((p) => this.execute(p)) ||
      processors.some((p) => this.dequeue(p)) ||
      processors.some((p) => this.copyAndLoad(p))
    ) {
      deadline.check();
    }
    const blocked = processors.find(({ index }) => this.cueOf(index));
    if (!blocked) return;
    const { text } = this.system.program.threads[blocked.index]!.code[blocked.s.pc]!.origin;
    throw new Mismatch(
      `the machine cannot take ${this.threadName(blocked.index)} past "${text}" in this execution`,
    );
  }

  /** Without `ib`, a load must run before its source is overwritten. With `ib`, only the Reconcile before it must. */
  private addClaims(script: readonly Cue[], thread: number): void {
    const { rules, buffers } = this.system.definition;
    let reconcile = -1;
    script.forEach(({ rule, choice, address }, at) => {
      if (rule === rules.rec) reconcile = at;
      if (rule !== rules.ld) return;
      const claim = { thread, position: buffers.includes("ib") ? reconcile : at };
      cached(this.claims, claimKey(address!, choice), () => []).push(claim);
    });
  }

  private cueOf(thread: number): Cue | undefined {
    return this.scripts[thread]![this.positions[thread]!];
  }

  private execute(p: Processor): boolean {
    const { rules } = this.system.definition;
    const cue = this.cueOf(p.index);
    if (!cue) return false;
    const isBuffered = cue.rule === rules.st && rules.deqSb !== undefined;
    if (cue.tag !== undefined && !isBuffered && !this.mayWrite(p.s.cell!, cue.tag)) return false;
    if (!this.tryRule(cue.rule, p.index, cue.choice)) return false;
    this.positions[p.index]!++;
    return true;
  }

  private dequeue(p: Processor): boolean {
    const { deqSb } = this.system.definition.rules;
    return p.sb.some(({ cell, tag }) => this.mayWrite(cell, tag) && this.tryRule(deqSb, p.index, tag));
  }

  private copyAndLoad(p: Processor): boolean {
    const { ld, copy } = this.system.definition.rules;
    const cue = this.cueOf(p.index);
    return cue?.rule === ld && this.tryRule(copy, p.index, cue.choice) && this.execute(p);
  }

  private mayWrite(a: Cell, tag: number): boolean {
    const replaced = readMemory(this.state, a).tag;
    if (this.predecessors.get(tag) !== replaced) return false;
    const claims = this.claims.get(claimKey(a.address, replaced)) ?? [];
    return claims.every(({ thread, position }) => this.positions[thread]! > position);
  }
}

function claimKey(address: Value, tag: number): string {
  return `${address} ${tag}`;
}

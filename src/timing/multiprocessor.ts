import type { Instruction, StopCause } from "../program/instruction.js";
import { finalState, type FinalState, type Program } from "../program/program.js";
import { isSatisfied, type FinalValues } from "../program/condition.js";
import { undefinedResult } from "../program/refusals.js";
import { addressValue } from "../program/value.js";
import { LimitError } from "../text/errors.js";
import { grouped } from "../text/words.js";
import { Clock, NEVER } from "./clock.js";
import { add } from "./code/arithmetic.js";
import type { Code } from "./code/micro-op.js";
import { isUndefined, valueOf, wordOf } from "./code/word.js";
import type { Config } from "./config.js";
import { Core, type Surroundings } from "./core/core.js";
import type { CoreKind } from "./cores.js";
import { HangDetector } from "./hangs.js";
import { NOWHERE, Placement } from "./memory/placement.js";
import { SharedCache } from "./memory/shared-cache.js";
import type { Noise } from "./noise.js";

/** A program made ready for one kind of core. */
export interface Loaded extends Pick<Surroundings, "accessed"> {
  readonly program: Program;
  readonly threads: readonly Code[];
  readonly kind: CoreKind;
  readonly config: Config;
}

/** An instruction, and the index of its thread. */
export interface Stopped {
  readonly thread: number;
  readonly instruction: Instruction;
}

/** A run with no `state` does not count: it ends outside the filter, or breaks an assumption. */
export type RunEnd =
  | { readonly kind: "ended"; readonly state?: FinalState }
  | { readonly kind: "assertion" | "bad-address" | "hang"; readonly at: readonly Stopped[] };

/** So often a run is checked for a hang, and its caller is told. A prime, so that samples fall all over a loop. */
const CYCLES_BETWEEN_CHECKS = 2039;
/** The most locations whose first lines noise puts in the caches. */
const MOST_PRELOADED = 32;

/** One run, with a core for each thread. */
export class Multiprocessor {
  readonly clock = new Clock();
  readonly cores: readonly Core[];
  private readonly placement: Placement;
  private readonly shared: SharedCache;

  constructor(
    private readonly loaded: Loaded,
    noise?: Noise,
  ) {
    const { program, threads, kind, config, accessed } = loaded;
    const { clock } = this;
    const placement = (this.placement = new Placement(program, config.lineBytes, noise));
    const shared = (this.shared = new SharedCache(config, clock, noise));
    for (const [address, value] of program.memory)
      shared.initialise(placement.ofCell(address), wordOf(value));
    this.cores = threads.map(
      (code) => new Core(code, { kind, config, clock, placement, shared, noise, accessed }),
    );
    if (noise) this.stirCaches(noise);
  }

  /** As an earlier run and other programs would: lines start in some caches, and a few are displaced on the way. */
  private stirCaches(noise: Noise): void {
    const { program, config } = this.loaded;
    const starts = program.locations
      .slice(0, MOST_PRELOADED)
      .map((_, index) => this.placement.ofCell(addressValue(index)));
    for (const number of new Set(starts.map((start) => Math.floor(start / config.lineBytes)))) {
      if (noise.oneIn(3))
        this.clock.after(noise.below(2 * noise.scale), () => noise.pick(this.cores).caches.displace(number));
      if (noise.oneIn(8)) continue;
      const line = this.shared.line(number);
      const holders = this.cores.filter(() => noise.oneIn(2)).map(({ caches }) => caches);
      this.shared.preload(line, holders);
      for (const caches of holders) caches.fill(caches.accept(line));
    }
  }

  /** Afterwards `clock.now` is the number of cycles. `onCheck` may stop the run by throwing. */
  run(maxCycles: number, onCheck?: () => void): RunEnd {
    const { clock, cores } = this;
    const detector = new HangDetector(cores, this.shared);
    let running = cores.length;
    let checkAt = CYCLES_BETWEEN_CHECKS;
    try {
      for (;;) {
        clock.runDue();
        let next = NEVER;
        for (const core of cores) {
          if (core.wakeAt <= clock.now) {
            core.tick();
            if (core.fault) return this.faultOf(core);
            if (core.hasEnded) running--;
          }
          if (core.wakeAt < next) next = core.wakeAt;
        }
        if (running === 0) return this.finalState();
        if (clock.now >= checkAt) {
          checkAt = clock.now + CYCLES_BETWEEN_CHECKS;
          onCheck?.();
          if (detector.hangs()) return { kind: "hang", at: this.unfinished() };
        }
        next = Math.min(next, clock.next);
        if (next === NEVER) throw new Error("the simulated processor is deadlocked");
        if (next >= maxCycles)
          throw new LimitError(
            `a run did not end within ${grouped(maxCycles)} cycles; --max-cycles raises the limit`,
          );
        clock.now = next;
      }
    } finally {
      clock.now++;
    }
  }

  private finalState(): RunEnd {
    const { program } = this.loaded;
    const final: FinalValues = (observable) => {
      if (observable.kind === "memory")
        return valueOf(this.shared.read(this.placement.ofCell(observable.address)));
      const { rob, code } = this.cores[observable.thread]!;
      return valueOf(rob.registers[code.names.get(observable.register) ?? 0]!);
    };
    const counts = !program.filter || isSatisfied(program.filter, final);
    return { kind: "ended", state: counts ? finalState(program, final) : undefined };
  }

  private faultOf(core: Core): RunEnd {
    const { op, result, address, a, b } = core.fault!;
    const { instruction } = op;
    let cause: StopCause | undefined;
    if (instruction.kind === "stop" && !isUndefined(result)) cause = instruction.cause;
    if ("address" in instruction && address === NOWHERE && !isUndefined(add(a.value, b.value)))
      cause = "bad-address";
    if (!cause) throw undefinedResult(instruction);
    if (cause !== "assertion" && cause !== "bad-address") return { kind: "ended" };
    return { kind: cause, at: [{ thread: this.cores.indexOf(core), instruction }] };
  }

  /** Where each thread spins: at the first jump back over its place. */
  private unfinished(): Stopped[] {
    return this.cores.flatMap(({ hasEnded, code: { ops }, pc }, thread) => {
      if (hasEnded) return [];
      const jump = ops.find(({ to }, index) => index >= pc && to >= 0 && to <= pc);
      return [{ thread, instruction: (jump ?? ops[pc]!).instruction }];
    });
  }
}

import type { Program } from "../program/program.js";
import { mapFences } from "../program/passes/rewrite.js";
import { EVERY_ADDRESS, futuresOf } from "./search/futures.js";
import type { Machine, System } from "./common/machine.js";
import { wmmFences } from "./rules/wmm.js";
import { CcmSchedule } from "./search/ooo/ccm-schedule.js";
import { CCM } from "./hardware/ccm.js";
import { PROCESSOR_SAFEGUARDS, type ProcessorSafeguard } from "./hardware/core.js";
import { FmSchedule } from "./search/ooo/fm-schedule.js";
import { FlowingModel } from "./hardware/fm.js";
import { ReducedOooSystem, type Schedule } from "./search/ooo/reduced.js";
import type { OooRule } from "./hardware/rule.js";
import { OooSystem, type Hardware } from "./hardware/system.js";
import type { Tree } from "./hardware/trees.js";

/** What a deliberately broken machine can leave out. */
export const CCM_SAFEGUARDS = PROCESSOR_SAFEGUARDS;
export const FM_SAFEGUARDS = [...PROCESSOR_SAFEGUARDS, "commit-behind-stores"] as const;

export type CcmSafeguard = ProcessorSafeguard;
export type FmSafeguard = (typeof FM_SAFEGUARDS)[number];

/** Out-of-order processors over a memory system. */
export class OooMachine implements Machine {
  constructor(
    readonly name: string,
    private readonly hardware: Hardware,
    private readonly scheduleWith: (request: OooRule) => Schedule,
  ) {}

  plain(program: Program, unroll: number): OooSystem {
    return new OooSystem(this.hardware, mapFences(program, wmmFences), unroll);
  }

  reduced(program: Program, unroll: number): System {
    const mapped = mapFences(program, wmmFences);
    const system = new OooSystem(
      this.hardware,
      mapped,
      unroll,
      futuresOf(mapped, () => EVERY_ADDRESS),
    );
    return new ReducedOooSystem(system, this.scheduleWith(system.rules.request));
  }
}

/** The paper's implementation of WMM. */
export function ccmOooMachine({ without }: { readonly without?: CcmSafeguard } = {}): OooMachine {
  return new OooMachine(
    nameOf("ccm-ooo", without),
    { memory: CCM, without },
    (request) => new CcmSchedule(request),
  );
}

export interface FmOptions {
  readonly without?: FmSafeguard;
  /** One tree, in place of all. */
  readonly tree?: Tree;
}

/** The paper's implementation of WMM-S. */
export function fmOooMachine({ without, tree }: FmOptions = {}): OooMachine {
  const isMemoryWhole = without !== "commit-behind-stores";
  const memory = new FlowingModel(tree, isMemoryWhole);
  const hardware = { memory, without: isMemoryWhole ? without : undefined };
  return new OooMachine(nameOf("fm-ooo", without), hardware, (request) => new FmSchedule(memory, request));
}

function nameOf(machine: string, without: string | undefined): string {
  return without ? `${machine} without ${without}` : machine;
}

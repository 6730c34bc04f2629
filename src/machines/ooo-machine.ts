import { wmmFences } from "../program/fence-mappings.js";
import { mapFences } from "../program/passes/map-fences.js";
import type { Program } from "../program/program.js";
import { livenessOf } from "./common/liveness.js";
import type { Machine, System } from "./common/machine.js";
import { CCM } from "./hardware/ccm.js";
import type { Safeguards } from "./hardware/core.js";
import { FlowingModel } from "./hardware/fm.js";
import { SAFEGUARDS } from "./hardware/pipeline.js";
import type { OooRule } from "./hardware/rule.js";
import { OooSystem, type Hardware } from "./hardware/system.js";
import { CcmSchedule } from "./search/ooo/ccm-schedule.js";
import { FmSchedule } from "./search/ooo/fm-schedule.js";
import { ReducedOooSystem, type Schedule } from "./search/ooo/reduced.js";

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
    const system = new OooSystem(this.hardware, mapped, unroll, livenessOf(mapped));
    return new ReducedOooSystem(system, this.scheduleWith(system.rules.request));
  }
}

/** A part that is left out is the paper's. */
interface Parts {
  readonly name?: string;
  readonly safeguards?: Safeguards;
}

/** The paper's implementation of WMM. */
export function ccmOooMachine({ name = "ccm-ooo", safeguards = SAFEGUARDS }: Parts = {}): OooMachine {
  return new OooMachine(name, { memory: CCM, safeguards }, (request) => new CcmSchedule(request));
}

/** The paper's implementation of WMM-S. */
export function fmOooMachine({
  name = "fm-ooo",
  safeguards = SAFEGUARDS,
  memory = new FlowingModel(),
}: Parts & { readonly memory?: FlowingModel } = {}): OooMachine {
  return new OooMachine(name, { memory, safeguards }, (request) => new FmSchedule(memory, request));
}

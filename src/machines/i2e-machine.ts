import { mapFences } from "../program/passes/map-fences.js";
import type { Program } from "../program/program.js";
import { Cells } from "./common/cells.js";
import type { Machine, System } from "./common/machine.js";
import type { Definition } from "./i2e/rule.js";
import { I2eSystem } from "./i2e/system.js";
import { ForgetfulSystem, type SearchHints } from "./search/i2e/forgetful.js";
import { ScheduledSystem } from "./search/i2e/scheduled.js";

/** A machine whose processors execute each instruction at once and in order. */
export class I2eMachine implements Machine {
  readonly name: string;

  constructor(
    readonly definition: Definition,
    private readonly hints: SearchHints,
  ) {
    this.name = definition.name;
  }

  /** The result caches what its threads compute, so share one between the runs of a program. */
  plain(program: Program, unroll: number): I2eSystem {
    const { definition } = this;
    return new I2eSystem(definition, mapFences(program, definition.fences), unroll, new Cells(program));
  }

  reduced(program: Program, unroll: number): System {
    const { definition, hints } = this;
    const forgetful = new ForgetfulSystem(definition, hints, mapFences(program, definition.fences), unroll);
    return hints.isSchedulable ? new ScheduledSystem(forgetful) : forgetful;
  }
}

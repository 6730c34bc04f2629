import type { Program } from "../program/program.js";
import { mapFences } from "../program/passes/rewrite.js";
import type { Machine, System } from "./common/machine.js";
import { Cells } from "./common/cells.js";
import { ForgetfulSystem } from "./search/i2e/forgetful.js";
import type { Definition } from "./i2e/rule.js";
import { ScheduledSystem } from "./search/i2e/scheduled.js";
import { I2eSystem } from "./i2e/system.js";

/** A machine whose processors execute each instruction at once and in order. */
export class I2eMachine implements Machine {
  readonly name: string;

  constructor(private readonly definition: Definition) {
    this.name = definition.name;
  }

  /** The result remembers what its threads computed, so one should serve every run of the program. */
  plain(program: Program, unroll: number): I2eSystem {
    return new I2eSystem(
      this.definition,
      mapFences(program, this.definition.fences),
      unroll,
      new Cells(program),
    );
  }

  reduced(program: Program, unroll: number): System {
    const { definition } = this;
    const forgetful = new ForgetfulSystem(definition, mapFences(program, definition.fences), unroll);
    return definition.isSchedulable ? new ScheduledSystem(forgetful) : forgetful;
  }
}

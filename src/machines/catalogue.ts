import type { Machine } from "./common/machine.js";
import { pso, sc, tso, wmm, wmmS, wmmSAnyTime } from "./definitions.js";
import { I2eMachine } from "./i2e-machine.js";
import { ccmOooMachine, fmOooMachine } from "./ooo-machine.js";

export const SC = new I2eMachine(sc, { isSchedulable: true });
export const TSO = new I2eMachine(tso, { isSchedulable: true, drainsInOrder: true });
export const PSO = new I2eMachine(pso, { isSchedulable: true });
export const WMM = new I2eMachine(wmm, { isSchedulable: true });
export const WMM_S = new I2eMachine(wmmS, { isSchedulable: true });
/** Scheduling its copies would assume that it agrees with `WMM_S`, which is the claim that it is there to test. */
export const WMM_S_ANY_TIME = new I2eMachine(wmmSAnyTime, { isSchedulable: false });
export const CCM_OOO = ccmOooMachine();
export const FM_OOO = fmOooMachine();

const MACHINES: readonly Machine[] = [SC, TSO, PSO, WMM, WMM_S, CCM_OOO, FM_OOO];

export const MACHINE_NAMES: readonly string[] = MACHINES.map(({ name }) => name);

export function findMachine(name: string): Machine | undefined {
  return MACHINES.find((machine) => machine.name === name);
}

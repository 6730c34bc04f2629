import type { Machine } from "./common/machine.js";
import { ccmOooMachine, fmOooMachine } from "./ooo-machine.js";
import { SC } from "./rules/sc.js";
import { PSO, TSO } from "./rules/tso.js";
import { wmmSMachine } from "./rules/wmm-s.js";
import { WMM } from "./rules/wmm.js";

export { PSO, SC, TSO, WMM };
export const WMM_S = wmmSMachine({ copy: "for-load" });
export const WMM_S_ANY_TIME = wmmSMachine({ copy: "any-time" });
export const CCM_OOO = ccmOooMachine();
export const FM_OOO = fmOooMachine();

const MACHINES: readonly Machine[] = [SC, TSO, PSO, WMM, WMM_S, CCM_OOO, FM_OOO];

export const MACHINE_NAMES: readonly string[] = MACHINES.map(({ name }) => name);

export function findMachine(name: string): Machine | undefined {
  return MACHINES.find((machine) => machine.name === name);
}

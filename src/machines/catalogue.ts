import type { Machine } from "./machine.js";
import { ccmOooMachine, fmOooMachine } from "./hardware/machines.js";
import { SC } from "./rules/sc.js";
import { PSO, TSO } from "./rules/tso.js";
import { wmmSMachine } from "./rules/wmm-s.js";
import { WMM } from "./rules/wmm.js";

const MACHINES: readonly Machine[] = [
  SC,
  TSO,
  PSO,
  WMM,
  wmmSMachine({ copy: "for-load" }),
  ccmOooMachine(),
  fmOooMachine(),
];

export const MACHINE_NAMES: readonly string[] = MACHINES.map(({ name }) => name);

export function findMachine(name: string): Machine | undefined {
  return MACHINES.find((machine) => machine.name === name);
}

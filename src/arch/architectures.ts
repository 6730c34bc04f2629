import type { Program } from "../program/program.js";
import { ARM_64 } from "./aarch64/architecture.js";
import type { Architecture } from "./architecture.js";
import { ARM_32 } from "./arm/architecture.js";
import { C_LANGUAGE } from "./c/architecture.js";
import { POWER } from "./ppc/architecture.js";
import { RISC_V } from "./riscv/architecture.js";
import { PAPERS_NOTATION } from "./wmm/architecture.js";
import { INTEL } from "./x86/architecture.js";

/** The one list of architectures. */
export const ARCHITECTURES: readonly Architecture[] = [
  PAPERS_NOTATION,
  RISC_V,
  INTEL,
  C_LANGUAGE,
  POWER,
  ARM_32,
  ARM_64,
];

export function architectureOf({ dialect }: Pick<Program, "dialect">): Architecture {
  return ARCHITECTURES.find(({ dialects }) => dialects.some(({ name }) => name === dialect))!;
}

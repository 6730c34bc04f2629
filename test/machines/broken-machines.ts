import { ccmOooMachine, fmOooMachine } from "../../src/machines/ooo-machine.js";
import { wmmMachine } from "../../src/machines/rules/wmm.js";

export { SIDE_CONDITIONS, type SideCondition } from "../../src/machines/rules/wmm.js";

export const wmmWithout = (without) => wmmMachine({ without });
export const ccmWithout = (without) => ccmOooMachine({ without });
export const fmWithout = (without) => fmOooMachine({ without });

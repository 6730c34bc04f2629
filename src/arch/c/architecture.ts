import type { Architecture } from "../architecture.js";
import { applyCMapping, compileC } from "./compile/compile.js";
import { shippedCMapping, type CMapping } from "./compile/mapping-file.js";
import { openOrderWarnings } from "./compile/open-order.js";
import { DEFAULT_TARGET, TARGET_NAMES } from "./compile/targets.js";
import { openEditor } from "./edit/editor.js";
import { C } from "./litmus-reader.js";
import { isProgram, readProgram } from "./program-reader.js";
import { VOCABULARY } from "./vocabulary.js";

const loaded: Partial<Record<string, CMapping>> = {};
const mapping = (target: string = DEFAULT_TARGET): CMapping => (loaded[target] ??= shippedCMapping(target));

export const C_LANGUAGE: Architecture = {
  title: "C",
  dialects: [C],
  programs: { isOne: isProgram, read: readProgram },
  ownModel: "rc11",
  expectsOwnModel: true,
  vocabulary: VOCABULARY,
  compiler: {
    targets: TARGET_NAMES,
    compile: (program, target) => applyCMapping(program, mapping(target)),
    compileToTest: (program, target) => compileC(program, mapping(target)),
    warnings: (program) => openOrderWarnings(program, mapping()),
    editor: openEditor,
  },
};

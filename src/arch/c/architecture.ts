import type { Architecture } from "../architecture.js";
import { applyCMapping, compileC } from "./compile/compile.js";
import { loadCMapping, type CMapping } from "./compile/mapping-file.js";
import { openOrderWarnings } from "./compile/open-order.js";
import { openEditor } from "./edit/editor.js";
import { C } from "./litmus-reader.js";
import { isProgram, readProgram } from "./program-reader.js";
import { VOCABULARY } from "./vocabulary.js";

let loaded: CMapping | undefined;
const mapping = (): CMapping => (loaded ??= loadCMapping());

export const C_LANGUAGE: Architecture = {
  title: "C",
  dialects: [C],
  programs: { isOne: isProgram, read: readProgram },
  ownModel: "rc11",
  expectsOwnModel: true,
  vocabulary: VOCABULARY,
  compiler: {
    compile: (program) => applyCMapping(program, mapping()),
    compileToTest: (program) => compileC(program, mapping()),
    warnings: (program) => openOrderWarnings(program, mapping()),
    editor: openEditor,
  },
};

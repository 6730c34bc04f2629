import type { DialectReader } from "../litmus/dialect.js";
import type { HerdSpelling } from "../litmus/herd-hash.js";
import type { PrintThread } from "../litmus/print.js";
import type { CatModel } from "../models/cat/cat-model.js";
import type { Vocabulary as CatVocabulary } from "../models/cat/vocabulary.js";
import type { FenceOperation } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import type { Warning } from "../text/errors.js";
import type { Source } from "../text/source.js";
import type { OpenEditor } from "./source-editor.js";

/** All that the rest of the tool knows about an instruction set or a language. Each has a folder here. */
export interface Architecture {
  /** As a sentence names it. */
  readonly title: string;
  /** Its readers, which also tag each instruction and state the dependency rules. */
  readonly dialects: readonly DialectReader[];
  /** Its files that are whole programs, and no litmus tests. */
  readonly programs?: { isOne(source: Source): boolean; read(source: Source, options: ReadOptions): Program };
  /** The shipped model that `--model native` stands for. */
  readonly ownModel: string;
  /** Its users are likely to expect that model, so the default gets a note. */
  readonly expectsOwnModel?: boolean;
  readonly vocabulary: Vocabulary;
  /** The program with the events that cat models expect, if they are not simply its instructions. */
  readonly forCat?: (program: Program, model: CatModel) => Program;
  /** An instruction set has these. */
  readonly assembly?: { readonly printThread: PrintThread; readonly fences: FenceMenu };
  /** For the hash by which a log names a test. Without it, only an equal hash proves anything. */
  readonly herdSpelling?: HerdSpelling;
  /** A language has this instead. */
  readonly compiler?: Compiler;
}

export interface ReadOptions {
  /** For timing: leave all work to the run, also what could be worked out while the file is read. */
  readonly keepsWork?: boolean;
}

/** The names that cat models use for its events. On one of herd's architectures they are exactly herd's. */
export interface Vocabulary extends Pick<CatVocabulary, "tags" | "definitions" | "assumes"> {
  /** Definitions that only some of its dialects have. */
  readonly byDialect?: Readonly<Record<string, CatVocabulary["definitions"]>>;
}

/** A fence as it is written, and what it is. */
export interface WrittenFence extends FenceOperation {
  readonly text: string;
}

/** The fences that a repair may place. */
export interface FenceMenu {
  readonly full: WrittenFence;
  /** What a full fence may give way to, cheapest first. */
  readonly weaker: readonly WrittenFence[];
  /** Any others, which only a user's model may have a use for. */
  readonly others: readonly WrittenFence[];
  /** Commit and Reconcile, if it has them. */
  readonly papers?: readonly [commit: WrittenFence, reconcile: WrittenFence];
}

export interface Compiler {
  /** The architectures that it has a mapping to, each by its own model. The first is the default. */
  readonly targets: readonly string[];
  /** For a hardware model or a machine. Results still speak of the source. */
  compile(program: Program, target?: string): Program;
  /** A whole test that can be printed. */
  compileToTest(program: Program, target?: string): Program;
  /** What the user should know if the test is compiled. */
  warnings(program: Program): Warning[];
  /** For a repair in the user's own text. */
  readonly editor: OpenEditor;
}

import type { Observable } from "../program/condition.js";
import type { Layout } from "../program/layout.js";
import type { Program, Thread } from "../program/program.js";
import type { Value, Width } from "../program/value.js";
import type { Warning } from "../text/errors.js";
import type { Locations } from "./constants.js";
import type { RegisterReference } from "./register-reference.js";
import type { CommentSign, Scanner } from "./scanner.js";

export type ValueType = NonNullable<Observable["type"]>;

/** A program as read from a file, with what a later condition needs in order to be read like the file's own. */
export interface DeclaredProgram extends Program {
  /** By the name that results print, such as `x` or `0:x10`. Absent if the test declares no type. */
  readonly declaredTypes?: ReadonlyMap<string, ValueType>;
  /** By the array's name. Absent if the test declares no array. */
  readonly arrayLengths?: ReadonlyMap<string, number>;
}

export type Arrays = Pick<DeclaredProgram, "declaredTypes" | "arrayLengths">;

/** What the code may rely on from the initial state. A source language adds what its own declarations say. */
export interface Declarations extends Arrays {
  readonly memory: Map<Value, Value>;
  readonly declaredTypes: Map<string, ValueType>;
  readonly arrayLengths: ReadonlyMap<string, number>;
  readonly extents: Map<number, number>;
  readonly layouts: Map<number, Layout>;
  /** The offsets of the directives above it. */
  readonly directives: readonly number[];
  /** The registers that it sets or declares. */
  readonly references: readonly RegisterReference[];
}

/** What the parts of the reader share while they read one file. */
export interface Reading {
  readonly scanner: Scanner;
  readonly locations: Locations;
  readonly warnings: Warning[];
}

export interface RegisterName {
  /** The whole register, as herd prints it and as instructions refer to it. */
  readonly name: string;
  /** Its place among a thread's registers in a final state. */
  readonly rank: number;
  /** Present if the spelling stands for only the low bytes, as x86's `eax` does. */
  readonly part?: { readonly name: string; readonly width: Width };
}

/** Patterns for real notation that is not read, each with the reason. */
export type Refusals = readonly (readonly [pattern: RegExp, reason: string])[];

export type ThreadCode = Omit<Thread, "registers">;

/** What the container needs from a dialect. */
export interface DialectReader {
  readonly name: string;
  /** The register that a spelling stands for. Except for a local variable, the spelling is in lower case. */
  register(spelling: string): RegisterName | undefined;
  /** To suggest in place of a misspelt register. */
  readonly registerSpellings: readonly string[];
  /**
   * Whether its registers are local variables, and its cells hold an `int` unless declared otherwise. A local's name is case-sensitive,
   * and only the code gives it a value.
   */
  readonly isSourceLanguage?: boolean;
  /** Which variables a condition can name, if not all that the code mentions. */
  readonly namingRule?: string;
  /** Whether it has an assembler's `#` comments and numeric labels. */
  readonly isAssembly?: boolean;
  /** In place of `#`. */
  readonly commentSign?: CommentSign;
  /** A register that, unless the test sets it, points into a location of its thread's own. */
  readonly stackPointer?: string;
  /** They explain a line that has a fault. */
  readonly refusedNotation?: Refusals;
  /** Whether no location may be named like a register. */
  readonly reservesRegisterNames?: boolean;
  /** Whether code may also give a register any other name. Such a name is case-sensitive. */
  readonly hasNamedRegisters?: boolean;
  /** Whether a condition may name a register that its thread never uses, as public tests do. It gets a warning. */
  readonly allowsUnusedRegisters?: boolean;
  /** A register that every thread has, whether or not its code mentions it. It always holds 0. */
  readonly zeroRegister?: string;
  readonly registerWidth: Width;
  /** How a 32-bit result fills its register. Absent if the dialect has no such results. */
  readonly wordExtension?: "sign" | "zero";
  /** The registers that may hold more than a word, if its instructions do not say what size their results are. */
  readonly wideRegisters?: (thread: Thread) => Set<string>;
  /** Whether an array's name stands for its first cell, where it is compared with one value. */
  readonly comparesFirstCell?: boolean;
  /** Sticky patterns for its code above the initial state: a line that may stand there, and the start of any other. */
  readonly earlyCode?: { readonly directive: RegExp; readonly declaration: RegExp };
  /** Its dependency rule, as in `Program`. */
  readonly controlEndsAtJoin?: boolean;
  /** As in `Program`. */
  readonly hasNull?: boolean;
  /** Code that has a meaning, but seldom the one that its author had in mind. */
  readonly slips?: (threads: readonly Thread[], locations: readonly string[]) => Iterable<Warning>;
  /** Reads from the end of the initial state to the start of the final clauses. */
  readThreads(reading: Reading, declarations: Declarations): ThreadCode[];
}

import { suggestion } from "../text/suggest.js";
import type { DialectReader, RegisterName } from "./dialect.js";
import type { Scanner } from "./scanner.js";
import type { RegisterUses } from "./register-uses.js";

/** A register as an initial state or a condition names it: `0:a0`, `P0:EAX`, or `r1` alone. */
export interface RegisterReference {
  readonly threadNumber?: number;
  readonly register: RegisterName;
  readonly offset: number;
}

/** The number in `P1`. */
export function threadNumberIn(word: string): number | undefined {
  return /^p\d{1,9}$/.test(word) ? Number(word.slice(1)) : undefined;
}

/** Reads a register if one comes next. A name without a thread counts only if `isBareRegister` says so. */
export function readRegisterReference(
  scanner: Scanner,
  dialect: DialectReader,
  isBareRegister: (name: string) => boolean,
): RegisterReference | undefined {
  const offset = scanner.start;
  const threadNumber = threadNumberIn(scanner.isKind("number") ? `p${scanner.word}` : scanner.word);
  if (threadNumber !== undefined && scanner.isFollowedBy(":")) {
    scanner.advance();
    scanner.advance();
    return { threadNumber, register: readRegister(scanner, dialect), offset };
  }
  const isBare = scanner.isKind("name") && isBareRegister(scanner.text);
  return isBare || scanner.is("%") ? { register: readRegister(scanner, dialect), offset } : undefined;
}

/** The `%` is either a part of a symbolic register's name, or AT&T's prefix. */
function readRegister(scanner: Scanner, dialect: DialectReader): RegisterName {
  const mayBeNamed = dialect.hasNamedRegisters && scanner.isKind("name");
  const register =
    (scanner.accept("%") && scanner.isKind("name") && dialect.register(`%${scanner.word}`)) ||
    dialect.register(dialect.isSourceLanguage ? scanner.text : scanner.word) ||
    (mayBeNamed && { name: scanner.text, rank: Infinity });
  const what = dialect.isSourceLanguage ? "a local variable" : `a register of ${dialect.name}`;
  if (!register) throw scanner.expected(what, dialect.registerSpellings);
  scanner.advance();
  return register;
}

/** The index of the thread that a reference is about. */
export function threadOf(scanner: Scanner, reference: RegisterReference, uses: RegisterUses): number {
  const { threadNumber, register, offset } = reference;
  const listed = (threads: readonly number[]): string =>
    threads
      .slice(0, 8)
      .map((thread) => `P${uses.threads[thread]!.number}`)
      .join(", ") + (threads.length > 8 ? ", ..." : "");
  if (threadNumber !== undefined) {
    const thread = uses.indexOf(threadNumber);
    if (thread !== undefined) return thread;
    const problem = `there is no thread P${threadNumber}; the test has ${listed([...uses.threads.keys()])}`;
    throw scanner.error(problem, offset);
  }
  const { name } = register;
  const owners = uses.threadsWith(name);
  if (owners.length === 1) return owners[0]!;
  if (owners.length === 0) {
    throw scanner.error(`no thread has a register ${name}${suggestion(name, uses.allNames())}`, offset);
  }
  const example = `${uses.threads[owners[0]!]!.number}:${name}`;
  throw scanner.error(`${name} is ambiguous: it is in ${listed(owners)}; write "${example}", say`, offset);
}

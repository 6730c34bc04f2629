import type { Declarations, Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { constant, register, type Expression } from "../../program/expression.js";
import { isKeyword, isNumberedRegister } from "./syntax.js";

/**
 * What each name in the code stands for. A name is a register of a thread once the initial state or an assignment has
 * set it there, and any other is a location. No name may be both, so `x = 1` in place of `St x 1` does not go unnoticed.
 */
export class Scope {
  readonly scanner: Scanner;
  /** The number of the thread whose cell is being read. */
  thread = 0;
  /** The numbers of the threads that have each named register. */
  private readonly owners = new Map<string, Set<number>>();

  constructor(
    private readonly reading: Reading,
    readonly declarations: Declarations,
  ) {
    this.scanner = reading.scanner;
    for (const { threadNumber, register, offset } of declarations.references) {
      if (!isNumberedRegister(register.name)) this.define(register.name, offset, threadNumber);
    }
  }

  /** Whether the next token is a register of this thread. */
  atRegister(): boolean {
    const { word, text } = this.scanner;
    return isNumberedRegister(word) || (this.owners.get(text)?.has(this.thread) ?? false);
  }

  /** Makes the name a register from here on, and gives its spelling in results. */
  define(name: string, offset: number, thread: number = this.thread): string {
    if (isNumberedRegister(name.toLowerCase())) return name.toLowerCase();
    if (isKeyword(name))
      throw this.scanner.error(`"${name}" is a keyword, so no register has that name`, offset);
    if (this.reading.locations.find(name) !== undefined) {
      throw this.scanner.error(
        `"${name}" is not a register, since the test uses it as a location; memory is written by St, ` +
          `and a register is set before it is read, if need be as in "{ ${thread}:${name}=0; }"`,
        offset,
      );
    }
    this.owners.set(name, (this.owners.get(name) ?? new Set<number>()).add(thread));
    return name;
  }

  /** A register's value, or a location's address. */
  meaningOf(name: string, offset: number): Expression {
    if (isNumberedRegister(name.toLowerCase())) return register(name.toLowerCase());
    const owners = this.owners.get(name);
    if (!owners) return constant(this.reading.locations.addressOf(name));
    if (owners.has(this.thread)) return register(name);
    const [owner] = owners;
    throw this.scanner.error(
      `"${name}" is a register of P${owner}, and P${this.thread} has not set one of its own; a location is written by St`,
      offset,
    );
  }
}

import type { Value } from "../../../program/value.js";
import { suggestion } from "../../../text/suggest.js";
import type { Scanner } from "../../../litmus/scanner.js";
import type { CType } from "./types.js";

export type Variable = { readonly type: CType } & (
  | { readonly kind: "local"; readonly register: string }
  | { readonly kind: "parameter"; readonly address: Value }
);

export const C_KEYWORDS: readonly string[] = [
  "if",
  "else",
  "while",
  "do",
  "for",
  "break",
  "continue",
  "return",
];

export function isCName(word: string): boolean {
  return /^[a-z_]\w*$/i.test(word);
}

/** The names that a thread can see. */
export class Scopes {
  private readonly scopes = [new Map<string, Variable>()];

  constructor(private readonly scanner: Scanner) {}

  within<T>(read: () => T): T {
    this.scopes.push(new Map());
    const result = read();
    this.scopes.pop();
    return result;
  }

  declareParameter(type: CType, addressOf: (name: string) => Value): void {
    const name = this.readNewName();
    this.scopes.at(-1)!.set(name, { kind: "parameter", address: addressOf(name), type });
  }

  /** Gives the register. It has the local's name, by which a condition finds it, unless the local hides another. */
  declareLocal(type: CType): string {
    const name = this.readNewName();
    const register = this.find(name) ? `$${name}.${this.scopes.length}` : name;
    this.scopes.at(-1)!.set(name, { kind: "local", register, type });
    return register;
  }

  find(name: string): Variable | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  /** Reads the name of a variable. */
  read(): Variable {
    const { scanner } = this;
    const { start } = scanner;
    const name = scanner.name("a variable");
    const variable = this.find(name);
    if (variable) return variable;
    const hint = suggestion(name, [...this.scopes.flatMap((scope) => [...scope.keys()]), ...C_KEYWORDS]);
    throw scanner.error(
      `"${name}" is neither a parameter of this thread nor a local that is declared here${hint}`,
      start,
    );
  }

  private readNewName(): string {
    const { scanner } = this;
    const { text, word } = scanner;
    if (!isCName(text) || C_KEYWORDS.includes(word)) throw scanner.expected("the name of a variable");
    if (this.scopes.at(-1)!.has(text)) throw scanner.error(`"${text}" is already declared`);
    scanner.advance();
    if (scanner.is("[")) throw scanner.error("arrays are not supported in C tests");
    return text;
  }
}

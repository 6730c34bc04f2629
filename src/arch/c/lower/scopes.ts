import type { Value } from "../../../program/value.js";
import type { FunctionDefinition } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import type { Operand } from "./operand.js";
import type { CType } from "./types.js";

/** What a name stands for. */
export type Entity =
  | { readonly kind: "type"; readonly type: CType }
  // Also a variable that never changes. `isLocation` marks the parameter of a litmus thread.
  | { readonly kind: "constant"; readonly value: Operand; readonly isLocation?: boolean }
  | { readonly kind: "object"; readonly type: CType; readonly address: Value }
  // Each thread makes its own object from these initial values, which are by offset.
  | {
      readonly kind: "threadLocal";
      readonly type: CType;
      readonly at: Token;
      readonly cells: ReadonlyMap<number, Value>;
    }
  | { readonly kind: "function"; readonly definition?: FunctionDefinition }
  // Declared `extern`, and defined further down if at all.
  | { readonly kind: "external" };

export class Scope {
  /** The names of structs, unions and enums. */
  readonly tags = new Map<string, CType>();
  private readonly entities = new Map<string, Entity>();

  constructor(readonly outer?: Scope) {}

  own(name: string): Entity | undefined {
    return this.entities.get(name);
  }

  /** The innermost scope that declares a name. */
  holderOf(name: string): Scope | undefined {
    return this.entities.has(name) ? this : this.outer?.holderOf(name);
  }

  find(name: string): Entity | undefined {
    return this.holderOf(name)?.own(name);
  }

  findTag(name: string): CType | undefined {
    return this.tags.get(name) ?? this.outer?.findTag(name);
  }

  set(name: string, entity: Entity): void {
    this.entities.set(name, entity);
  }

  /** Refuses a name that this scope has already. */
  declare(name: Token, entity: Entity): void {
    if (this.entities.has(name.text)) throw errorAt(name, `"${name.text}" is already declared`);
    this.set(name.text, entity);
  }

  /** The visible names of types, or of everything else. */
  names(ofTypes: boolean): string[] {
    const own = [...this.entities].flatMap(([name, { kind }]) => ((kind === "type") === ofTypes ? name : []));
    return [...own, ...(this.outer?.names(ofTypes) ?? [])];
  }
}

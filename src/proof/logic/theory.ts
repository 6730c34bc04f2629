import { InputError, type Place } from "../../text/errors.js";
import { readInputFile, shippedPath } from "../../text/files.js";
import { Source } from "../../text/source.js";
import { parseItems } from "./parser.js";
import type { Block, Fact, Item, LogicSymbol, Measure } from "./syntax.js";

export const PROOF_FOLDER = "encodings/proof";

/** A file of `PROOF_FOLDER`, named without its extension. */
export function shippedSource(file: string): Source {
  const path = shippedPath(PROOF_FOLDER, `${file}.fol`);
  return new Source(readInputFile(path), path);
}

/** What some files say, with their includes and their `with` blocks resolved. */
export class Theory {
  readonly symbols = new Map<string, LogicSymbol>([
    ["kind", { kind: "declaration", name: "kind", domain: ["Event"], range: "Kind" }],
  ]);
  private readonly items: (Block | Fact | Measure)[] = [];

  constructor(sources: readonly Source[]) {
    for (const source of sources) this.addAll(parseItems(source));
  }

  facts(kind: Fact["kind"]): Fact[] {
    return this.items.filter((item): item is Fact => item.kind === kind);
  }

  blocks(kind: Block["kind"]): Block[] {
    return this.items.filter((item): item is Block => item.kind === kind);
  }

  block(kind: Block["kind"], name: string): Block | undefined {
    return this.blocks(kind).find((block) => block.name === name);
  }

  get measures(): Measure[] {
    return this.items.filter((item) => item.kind === "measure");
  }

  private addAll(items: readonly Item[]): void {
    for (const item of items) this.add(item);
  }

  private add(item: Item): void {
    switch (item.kind) {
      case "include":
        return this.addAll(parseItems(shippedSource(item.file)));
      case "with":
        return this.addAll(
          this.symbols.has(item.name) || this.block("rule", item.name) ? item.then : item.otherwise,
        );
      case "replace": {
        const old = this.block(item.block.kind, item.block.name);
        if (!old) throw new InputError(`there is no ${item.block.name} to replace`, item.place);
        return void (this.items[this.items.indexOf(old)] = item.block);
      }
      case "declaration":
      case "definition":
        if (this.symbols.has(item.name)) throw givenTwice(item);
        return void this.symbols.set(item.name, item);
      case "measure":
        return void this.items.push(item);
      default:
        if (item.name && this.items.some((old) => old.kind === item.kind && old.name === item.name))
          throw givenTwice(item);
        this.items.push(item);
    }
  }
}

function givenTwice({ name, place }: { name: string; place: Place }): InputError {
  return new InputError(`${name} is given twice`, place);
}

import type { Layout } from "../program/layout.js";
import { addressValue, locationOf, type Value } from "../program/value.js";
import { suggestion } from "../text/suggest.js";
import { readNumber } from "./constants.js";
import type { Reading } from "./dialect.js";

/** A struct or an array of a source program, or a part of one, as a condition names it: `q.buf[1]`. */
export interface NamedPart {
  readonly name: string;
  readonly address: Value;
  readonly layout: Layout;
}

type Located = Omit<NamedPart, "name" | "address"> & { readonly offset: number };

/** Reads a part, if one comes next. */
export function readPart(
  { scanner, locations }: Reading,
  layouts: ReadonlyMap<number, Layout>,
): NamedPart | undefined {
  const { start } = scanner;
  // The scanner takes `q.buf` for one word, and the name of a location may have a dot itself.
  const words = scanner.isKind("name") ? scanner.text.split(".") : [];
  const length =
    words.findLastIndex((_, last) => locations.find(words.slice(0, last + 1).join(".")) !== undefined) + 1;
  let name = words.slice(0, length).join(".");
  const location = locationOf(locations.find(name) ?? 0n);
  const layout = layouts.get(location);
  if (!layout || layout.kind === "scalar") return undefined;

  let part: Located = { layout, offset: 0 };
  const select = (members: readonly string[]): void => {
    for (const member of members) {
      const all = membersOf(part);
      const found = all.get(member);
      if (!found)
        throw scanner.error(`${name} has no member "${member}"${suggestion(member, all.keys())}`, start);
      [part, name] = [found, `${name}.${member}`];
    }
    scanner.advance();
  };
  select(words.slice(length));
  while (scanner.accept("[")) {
    const index = Number(readNumber(scanner));
    scanner.expect("]");
    const { layout: array, offset } = part;
    if (array.kind !== "array" || index * array.element.size >= array.size)
      throw scanner.error(`${name} has no element ${index}`, start);
    [part, name] = [
      { layout: array.element, offset: offset + index * array.element.size },
      `${name}[${index}]`,
    ];
    if (scanner.text.startsWith(".")) select(scanner.text.split(".").slice(1));
  }
  return { name, address: addressValue(location, BigInt(part.offset)), layout: part.layout };
}

function membersOf({ layout, offset }: Located): Map<string, Located> {
  const members = layout.kind === "struct" ? layout.members : [];
  return new Map(
    members.flatMap((member) => {
      const part = { layout: member.layout, offset: offset + member.offset };
      return member.name ? [[member.name, part] as const] : [...membersOf(part)];
    }),
  );
}

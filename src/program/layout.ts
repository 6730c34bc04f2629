import { formatValue, locationOf, signedPart, type Value, type Width } from "./value.js";

/** How a location of a source program divides into cells. Sizes and offsets are in bytes. */
export type Layout = { readonly size: number } & (
  | { readonly kind: "scalar"; readonly type: { readonly width: Width; readonly signed: boolean } }
  | { readonly kind: "array"; readonly element: Layout }
  | {
      readonly kind: "struct";
      readonly members: readonly {
        readonly name?: string;
        readonly offset: number;
        readonly layout: Layout;
      }[];
    }
);

/** A part of a location, and how the source would select it: `.buf[1]`. */
export interface Selection {
  readonly path: string;
  readonly layout: Layout;
}

/** The parts that start at an offset, from the largest to the single cell. */
export function partsAt(layout: Layout, offset: number, path: string = ""): Selection[] {
  if (offset < 0 || offset >= layout.size) return [];
  const itself = offset === 0 ? [{ path, layout }] : [];
  if (layout.kind === "scalar") return itself;
  if (layout.kind === "array") {
    const index = Math.floor(offset / layout.element.size);
    return [...itself, ...partsAt(layout.element, offset % layout.element.size, `${path}[${index}]`)];
  }
  const member = layout.members.findLast((one) => one.offset <= offset);
  if (!member) return itself;
  return [
    ...itself,
    ...partsAt(member.layout, offset - member.offset, member.name ? `${path}.${member.name}` : path),
  ];
}

interface Names {
  readonly locations: readonly string[];
  readonly layouts?: ReadonlyMap<number, Layout>;
}

function namesOf(value: Value, { locations, layouts }: Names): string[] {
  const layout = layouts?.get(locationOf(value));
  const parts = layout ? partsAt(layout, Number(signedPart(value))) : [];
  return parts.map(({ path }) => locations[locationOf(value)] + path);
}

/** The cell at an address: `q.buf[1]`, or without a layout `q+12`. */
export function formatCell(address: Value, names: Names): string {
  return namesOf(address, names).at(-1) ?? formatValue(address, names.locations);
}

/** What a cell holds. An address is named after the largest part that starts there, such as `nodes[1]`. */
export function formatContent(value: Value, names: Names): string {
  return namesOf(value, names)[0] ?? formatValue(value, names.locations);
}

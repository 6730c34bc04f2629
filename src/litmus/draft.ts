// What the writers of generated tests share.

/** A litmus file, all but its title and its condition. */
export interface Draft {
  readonly dialect: string;
  readonly body: string;
  /** The registers and cells that its final states list. */
  readonly observed: readonly string[];
  readonly filter?: string;
}

export function locationName(location: number): string {
  return location < 16 ? "abcdefghijkuvwxy"[location]! : `a${location}`;
}

/** Gives each store to a location a value of its own, so that an outcome shows which store each load read. */
export function freshValues(): (location: number) => number {
  const used: number[] = [];
  return (location) => (used[location] = (used[location] ?? 0) + 1);
}

/** The whole file. Without a condition it lists every final state. */
export function litmusText(
  { dialect, body, observed, filter }: Draft,
  title: string,
  description?: string,
  condition?: string,
): string {
  const lines = [
    `${dialect} ${title}`,
    description && `"${description.replace(/["\n\r{}]/g, "'")}"`,
    body,
    condition === undefined && `locations [${observed.join("; ")}]`,
    filter && `filter (${filter})`,
    `exists (${condition ?? "true"})`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

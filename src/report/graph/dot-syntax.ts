/** An attribute's value that is already written in DOT. Any other value is put in quotes. */
export interface Literal {
  readonly dot: string;
}

export type Attributes = Readonly<Record<string, string | number | Literal>>;

/** Safe as the text of XML or HTML, or of a quoted attribute. XML has no way to hold a control character. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Graphviz reads both entities and backslash escapes in a label. */
export function labelOf(lines: readonly string[], alignment: "centre" | "left" = "centre"): Literal {
  const escaped = lines.map((line) => escapeMarkup(line).replaceAll("\\", "\\\\"));
  return { dot: `"${alignment === "left" ? `${escaped.join("\\l")}\\l` : escaped.join("\\n")}"` };
}

/** Plain strings are not escaped, so a user's text must go through `labelOf`. */
export function statement(subject: string, attributes: Attributes): string {
  const written = Object.entries(attributes).map(
    ([name, value]) => `${name}=${typeof value === "object" ? value.dot : `"${value}"`}`,
  );
  return `  ${subject} [${written.join(", ")}];`;
}

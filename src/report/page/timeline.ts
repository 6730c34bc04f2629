/** A piece of text that a machine holds from one step up to, but not including, another. */
export interface Span {
  readonly text: string;
  readonly from: number;
  until?: number;
  /** The steps at which a load reads it. */
  readonly reads: number[];
}

/**
 * All that a buffer, a register or a cell ever holds, each entry once and in the order it is shown. A page then
 * grows with what changes in a run, and not with its steps times its state.
 */
export function timelineOf(contents: readonly (readonly string[])[]): Span[] {
  const spans: Span[] = [];
  let held: Span[] = [];
  contents.forEach((texts, step) => {
    const survivors = match(held, texts);
    const kept = new Set(survivors);
    for (const span of held) if (!kept.has(span)) span.until = step;
    held = texts.map((text, index) => survivors[index] ?? { text, from: step, reads: [] });
    held.forEach((span, index) => {
      if (kept.has(span)) return;
      const next = survivors.slice(index).find((survivor) => survivor);
      spans.splice(next ? spans.indexOf(next) : spans.length, 0, span);
    });
  });
  return spans;
}

export function heldAt(spans: readonly Span[], step: number): Span[] {
  return spans.filter(({ from, until = Infinity }) => from <= step && step < until);
}

/** The span that each text continues, if any. Among equal entries, the oldest leaves and the youngest is new. */
function match(held: readonly Span[], texts: readonly string[]): (Span | undefined)[] {
  const inOrder = (spans: readonly Span[], wanted: readonly string[]): (Span | undefined)[] => {
    let next = 0;
    return wanted.map((text) => {
      for (let index = next; index < spans.length; index++) {
        if (spans[index]!.text !== text) continue;
        next = index + 1;
        return spans[index];
      }
      return undefined;
    });
  };
  return texts.length < held.length
    ? inOrder(held.toReversed(), texts.toReversed()).reverse()
    : inOrder(held, texts);
}

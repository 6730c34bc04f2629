/** Chunks start small, so that a run that is stopped early loses only a small part of its work. */
export function* chunked<Item>(items: Iterable<Item>, largest: number): Generator<Item[]> {
  let chunk: Item[] = [];
  let sent = 0;
  for (const item of items) {
    if (chunk.push(item) < Math.min(largest, 4 + sent / 32)) continue;
    sent += chunk.length;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

import { expect, it } from "vitest";
import { KeyWriter } from "../../src/machines/search/key-writer.js";

const writer = new KeyWriter();

function keyOf(numbers: readonly number[]) {
  for (const number of numbers) writer.add(number);
  return writer.finish();
}

it("gives different lists different keys", () => {
  const edges = [0, 1, 63, 64, 65, 127, 128, 255, 256, 4095, 4096, 2 ** 31 - 1];
  const lists = edges.flatMap((first) => [[first], ...edges.map((second) => [first, second])]);
  expect(new Set(lists.map(keyOf)).size).toBe(lists.length);
});

it("writes short and long keys in full, before and after it grows", () => {
  const [one, two] = [keyOf([1]), keyOf([2])];
  expect(keyOf([1, ...new Array(1000).fill(2)])).toBe(one + two.repeat(1000));
  expect(keyOf([2])).toBe(two);
});

import * as z from "zod/mini";
import { suggestion } from "./suggest.js";

export const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(", ");

/** An object with exactly these keys, whose errors name the nearest one. */
export function exactly<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  what: string = "key",
): z.ZodMiniObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown ${what} "${issue.keys[0]}" (the ${what}s are ${quoted(keys)})${suggestion(issue.keys[0]!, keys)}`
        : `expected an object with the ${what}s ${quoted(keys)}`,
  });
}

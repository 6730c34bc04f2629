import type { Fence } from "../../program/instruction.js";

/** A set that events are in because of their instruction. */
export interface Tag {
  /** It is a fence's, an annotation's or a memory order's, and asks for some order. */
  readonly synchronises?: boolean;
  /** Which order that is, if the instruction does not say. */
  readonly asks?: Fence;
  readonly onFences?: boolean;
  readonly onInitialStores?: boolean;
}

export const FENCE_TAG: Tag = { synchronises: true, onFences: true };

/** The names that cat models use for the events of one architecture. */
export interface Vocabulary {
  readonly name: string;
  readonly tags: Readonly<Record<string, Tag>>;
  /** Further names, each with its definition in cat. A tag's name among them hides the tag. */
  readonly definitions: Readonly<Record<string, string>>;
  /** Checks that every candidate of herd's meets before a model sees it. Per-location SC must imply them. */
  readonly assumes?: string;
  /** Sets that only other architectures have. They are undefined for `try`, and empty elsewhere. */
  readonly foreign?: readonly string[];
}

export function tagsNamed(names: readonly string[], tag: Tag = {}): Record<string, Tag> {
  return Object.fromEntries(names.map((name) => [name, tag]));
}

/**
 * How many of Z3's steps each part of a reason may take, which is under a second's worth. Either part proves the
 * verdict again, several times over and without the model's guarantees. Steps, not seconds, keep a result the same on
 * every machine.
 */
export const MOST_STEPS = { grounds: 3_000_000, cases: 2_000_000 };

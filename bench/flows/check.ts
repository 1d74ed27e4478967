/** A check gives the lines of a table, its heading first. */
export type Check = AsyncIterable<readonly (string | number)[]>;

/** The seeds that a check is repeated with. */
export const SEEDS = [0, 1, 2, 3, 4];

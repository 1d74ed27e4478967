/** The score of a row that is not data. It is finite, as every score is, and below any other. */
export const UNSCORED = -100;

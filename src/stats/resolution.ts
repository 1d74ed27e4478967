/** The smallest step between ascending values, such as 0.01 for prices; 0 if all are equal. */
export function resolution(ascending: ArrayLike<number>): number {
  let least = Infinity;
  for (let i = 1; i < ascending.length; i++) {
    const step = ascending[i] - ascending[i - 1];
    if (step > 0 && step < least) least = step;
  }
  return least === Infinity ? 0 : least;
}

/**
 * The lowest revision up to `last` at which `holds` is true, given that it is true at `last` and stays true once it
 * is. It strides back from the end, so that the cost follows the distance from there and not the stream's length.
 */
export async function firstRevision(last: number, holds: (revision: number) => Promise<boolean>): Promise<number> {
  let [below, found] = [-1, last];
  for (let stride = 1; found - below > 1; stride *= 2) {
    const probe = Math.max(found - stride, Math.floor((below + found) / 2));
    if (await holds(probe)) found = probe;
    else below = probe;
  }
  return found;
}

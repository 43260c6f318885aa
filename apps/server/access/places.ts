import { tooBusy } from '../http/problem';

/** Room for requests that last, shared out so that one key cannot take it all. */
export class Places {
  private readonly taken = new Set<{ readonly holder: string | undefined }>();

  constructor(
    private readonly what: string,
    private readonly most: number,
    private readonly mostForOne: number,
  ) {}

  /** It gives the way to leave the place. Without a holder, only the total counts. */
  take(holder: string | undefined): () => void {
    const { what, most, mostForOne, taken } = this;
    if (holder !== undefined && [...taken].filter((place) => place.holder === holder).length >= mostForOne)
      throw tooBusy(`You have ${mostForOne} ${what} under way already. Try again when one has ended.`);
    if (taken.size >= most) throw tooBusy(`${most} ${what} are under way already. Try again when one has ended.`);
    const place = { holder };
    taken.add(place);
    return () => void taken.delete(place);
  }
}

/** How far a long piece of work has come. `total` is absent where it is not known beforehand. */
export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total?: number;
}

export interface WithProgress {
  readonly onProgress?: (progress: Progress) => void;
}

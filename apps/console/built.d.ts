// Put in by the build, from constants.js.
declare const EVENT_TYPES: readonly string[];
declare const OBSERVATION_TYPES: readonly string[];
declare const FIELD_NAMES: readonly string[];
declare const FACT_FIELDS: Readonly<Record<string, readonly import('./forms/draft').FieldRule[]>>;
declare const KIND_FIELDS: Readonly<
  Record<
    string,
    { readonly fields: readonly import('./forms/draft').FieldRule[]; readonly amendable: readonly string[] }
  >
>;
declare const STANDARD_CONTROLS: Readonly<Record<string, string | boolean>>;
declare const PRESET_LIST: readonly {
  readonly index: string;
  readonly name: string;
  readonly kind: string;
  /** For one that is observed unless the user asks for it to be calculated. */
  readonly calculatedKind?: string;
}[];

/** Text that was cut in the middle of a character has no UTF-8 form, so the half that is left becomes U+FFFD. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\ufffd');
}

/** Likewise for JSON, in which half a character is an escape. RFC 8785 §3.2.2.2 forbids those. */
export function wellFormedJson(json: string): string {
  if (!json.includes('\\ud')) return json;
  return json.replace(/\\(?:\\|ud[89a-f][0-9a-f]{2})/g, (escape) => (escape.length === 2 ? escape : '\ufffd'));
}

/** At most `length` UTF-16 code units of a text, and never half a character. */
export function cutShort(text: string, length: number): string {
  return text.length > length ? text.slice(0, length).replace(/\p{Cs}$/u, '') : text;
}

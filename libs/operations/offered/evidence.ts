import type { Type } from '@nestjs/common';
import { Desk } from './desk';

export const EVIDENCE_USE_CASES: Type[] = [];

/** Checking figures against the outside, and proving them to it. */
export class Proving extends Desk {}

import type { InputFile } from '../bytes/input-file';
import type { FactReading } from '../reading';
import { unreadable } from '../unreadable';
import type { KnownNames, TableOptions } from './options';

export const readTable: (file: InputFile, options: TableOptions, known: KnownNames) => FactReading = (file) => {
  throw unreadable(file.name, 'Tables cannot be read yet.', 'Give JSON Lines.');
};

import { ExportCommand } from '../commands/export.command';
import { RestoreCommand } from '../commands/restore.command';

export const SAFEKEEPING_COMMANDS = [ExportCommand, RestoreCommand];

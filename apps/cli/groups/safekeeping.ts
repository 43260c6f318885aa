import { BackupCommand } from '../commands/backup.command';
import { ExportCommand } from '../commands/export.command';
import { RestoreCommand } from '../commands/restore.command';
import { StagedCommand } from '../commands/staged.command';

export const SAFEKEEPING_COMMANDS = [BackupCommand, ExportCommand, RestoreCommand, StagedCommand];

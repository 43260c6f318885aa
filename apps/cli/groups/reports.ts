import { EventsCommand } from '../commands/events.command';
import { DiffCommand } from '../commands/diff.command';
import { CorrectionsCommand } from '../commands/corrections.command';

export const REPORTS_COMMANDS = [EventsCommand, DiffCommand, CorrectionsCommand];

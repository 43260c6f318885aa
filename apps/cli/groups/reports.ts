import { AttributeCommand } from '../commands/attribute.command';
import { EventsCommand } from '../commands/events.command';
import { DiffCommand } from '../commands/diff.command';
import { CorrectionsCommand } from '../commands/corrections.command';

export const REPORTS_COMMANDS = [AttributeCommand, EventsCommand, DiffCommand, CorrectionsCommand];

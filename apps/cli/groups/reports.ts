import { AttributeCommand } from '../commands/attribute.command';
import { EventsCommand } from '../commands/events.command';
import { DiffCommand } from '../commands/diff.command';
import { CorrectionsCommand } from '../commands/corrections.command';
import { ReportCommand } from '../commands/report.command';

export const REPORTS_COMMANDS = [AttributeCommand, ReportCommand, EventsCommand, DiffCommand, CorrectionsCommand];

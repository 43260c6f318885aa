import { DefineCommand } from '../commands/define.command';
import { CloseCommand } from '../commands/close.command';

export const DESK_COMMANDS = [DefineCommand, CloseCommand];

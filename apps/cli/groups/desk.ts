import { AcceptCommand } from '../commands/accept.command';
import { CloseCommand } from '../commands/close.command';
import { ControlsCommand } from '../commands/controls.command';
import { DefineCommand } from '../commands/define.command';

export const DESK_COMMANDS = [DefineCommand, ControlsCommand, AcceptCommand, CloseCommand];

import { CheckpointCommand } from '../commands/checkpoint.command';

export const EVIDENCE_COMMANDS = [CheckpointCommand];

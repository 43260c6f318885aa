import { CheckpointCommand } from '../commands/checkpoint.command';
import { ConsistencyCommand } from '../commands/consistency.command';
import { ProveCommand } from '../commands/prove.command';
import { ReconcileCommand } from '../commands/reconcile.command';

export const EVIDENCE_COMMANDS = [ReconcileCommand, ProveCommand, CheckpointCommand, ConsistencyCommand];

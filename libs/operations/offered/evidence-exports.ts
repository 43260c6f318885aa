export { signCheckpoint, type SignedCheckpoint } from '../checkpoint/checkpoint';
export type { CheckpointRequest, ConsistencyRequest } from '../checkpoint/checkpoints';
export { type ConsistencyCheck, type ConsistencyProof, verifyConsistency } from '../checkpoint/consistency';
export { generateCheckpointKeys } from '../checkpoint/signatures';

export { generateCheckpointKeys, signCheckpoint, type SignedCheckpoint } from '../checkpoint/checkpoint';

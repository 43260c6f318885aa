export type { Leftovers, StagedStream } from '#ledger';
export { verifyExport } from '../archive/archive';
export { salvage, type Salvaged, type SalvagedStretch, type SalvageOptions } from '../archive/salvage';

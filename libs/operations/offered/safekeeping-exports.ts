export { verifyExport } from '../archive/archive';

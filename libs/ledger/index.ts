export * from './chain';
export * from './open-store';
export * from './record';
export * from './sqlite/errors';
export * from './sqlite/locks';
export * from './store';

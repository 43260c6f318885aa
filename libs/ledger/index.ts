export * from './chain';
export * from './open-store';
export * from './record';
export * from './sqlite/errors';
export * from './sqlite/identity';
export * from './sqlite/locks';
export * from './sqlite/private-copy';
export * from './store';

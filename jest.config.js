module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testTimeout: 180_000,
  // Many tests wait for other processes, so two at a time pay even on two cores.
  maxWorkers: Math.max(2, require('node:os').availableParallelism() - 1),
  moduleNameMapper: { '^#server$': '<rootDir>/apps/server', '^#(.*)$': '<rootDir>/libs/$1' },
  transformIgnorePatterns: ['/node_modules/', '/dist/'],
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
        },
      },
    ],
  },
};

ARG NODE_VERSION=20

# The full image has the compiler that better-sqlite3 needs when no prebuilt binary can be fetched.
FROM node:${NODE_VERSION}-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:${NODE_VERSION}-bookworm-slim
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN chmod +x /app/dist/apps/cli/main.js \
  && ln -s /app/dist/apps/cli/main.js /usr/local/bin/index-ledger \
  && install -d -o node -g node /var/lib/index-ledger /var/cache/index-ledger
ENV NODE_ENV=production \
  INDEX_LEDGER=/var/lib/index-ledger/ledger.db \
  INDEX_LEDGER_CACHE=/var/cache/index-ledger
# The image's `node` user, by number so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/index-ledger
VOLUME ["/var/lib/index-ledger", "/var/cache/index-ledger"]
EXPOSE 8040
HEALTHCHECK --interval=10s --timeout=5s --start-period=2m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8040/ready').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["index-ledger"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8040"]

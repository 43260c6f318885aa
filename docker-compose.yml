# One EventStoreDB node without TLS, and the service: for trying out, not for production.
# This file has never been run. See docs/docker.md.
#
#   docker compose run --rm index-ledger keys create operations-desk --roles operator
#   docker compose run --rm index-ledger keys create second-pair-of-eyes --roles approver
#   docker compose run --rm index-ledger keys create market-feed --roles market-data
#   docker compose run --rm index-ledger controls standard
#   docker compose up --detach --wait
name: index-ledger

services:
  eventstoredb:
    image: eventstore/eventstore:24.10.14
    platform: linux/amd64
    environment:
      EVENTSTORE_CLUSTER_SIZE: '1'
      EVENTSTORE_NODE_PORT: '2113'
      EVENTSTORE_INSECURE: 'true'
      EVENTSTORE_RUN_PROJECTIONS: None
      EVENTSTORE_ENABLE_ATOM_PUB_OVER_HTTP: 'true'
      EVENTSTORE_TELEMETRY_OPTOUT: 'true'
    ports:
      - 127.0.0.1:2113:2113
    volumes:
      - events:/var/lib/eventstore
    healthcheck:
      test: [CMD, curl, --fail, --silent, 'http://127.0.0.1:2113/health/live']
      interval: 5s
      timeout: 5s
      start_period: 2m
    restart: unless-stopped

  # Its health check, on /ready, is in the Dockerfile.
  index-ledger:
    build: .
    command: [serve, --host, 0.0.0.0, --port, '8040', --live, --verify-after-close]
    environment:
      INDEX_LEDGER: esdb://eventstoredb:2113?tls=false
      # Passed on if they are set.
      INDEX_LEDGER_ALERT_URL:
      INDEX_LEDGER_ALERT_SECRET:
    depends_on:
      eventstoredb:
        condition: service_healthy
    ports:
      - 127.0.0.1:8040:8040
    volumes:
      - files:/var/lib/index-ledger
      - cache:/var/cache/index-ledger
    init: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  events:
  files:
  cache:

# Three EventStoreDB nodes with TLS, and the service. This file has never been run. docs/cluster.md has the steps.
# On one host it shows how the parts fit. To survive a host's failure, each node needs its own.
name: index-ledger-cluster

x-node: &node
  image: eventstore/eventstore:24.10.14
  platform: linux/amd64
  # A deposed leader exits with status 0 to undo its last writes, so `on-failure` would leave it down.
  restart: unless-stopped

x-settings: &settings
  EVENTSTORE_CLUSTER_SIZE: '3'
  EVENTSTORE_DISCOVER_VIA_DNS: 'false'
  EVENTSTORE_NODE_PORT: '2113'
  EVENTSTORE_REPLICATION_PORT: '1112'
  EVENTSTORE_ADVERTISE_NODE_PORT_TO_CLIENT_AS: '2113'
  EVENTSTORE_CERTIFICATE_FILE: /certs/node/node.crt
  EVENTSTORE_CERTIFICATE_PRIVATE_KEY_FILE: /certs/node/node.key
  EVENTSTORE_TRUSTED_ROOT_CERTIFICATES_PATH: /certs/ca
  EVENTSTORE_DEFAULT_ADMIN_PASSWORD: ${ADMIN_PASSWORD:?}
  EVENTSTORE_DEFAULT_OPS_PASSWORD: ${OPS_PASSWORD:?}
  EVENTSTORE_RUN_PROJECTIONS: None
  EVENTSTORE_TELEMETRY_OPTOUT: 'true'

x-health: &health
  interval: 5s
  timeout: 5s
  start_period: 2m

services:
  node1:
    <<: *node
    environment:
      <<: *settings
      EVENTSTORE_NODE_IP: 172.30.240.11
      EVENTSTORE_REPLICATION_IP: 172.30.240.11
      EVENTSTORE_GOSSIP_SEED: 172.30.240.12:2113,172.30.240.13:2113
      EVENTSTORE_ADVERTISE_HOST_TO_CLIENT_AS: node1
    networks:
      default: { ipv4_address: 172.30.240.11 }
    volumes:
      - ./certs/ca:/certs/ca:ro
      - ./certs/node1:/certs/node:ro
      - events1:/var/lib/eventstore
    healthcheck:
      <<: *health
      test: [CMD, curl, --fail, --silent, --cacert, /certs/ca/ca.crt, 'https://node1:2113/health/live']

  node2:
    <<: *node
    environment:
      <<: *settings
      EVENTSTORE_NODE_IP: 172.30.240.12
      EVENTSTORE_REPLICATION_IP: 172.30.240.12
      EVENTSTORE_GOSSIP_SEED: 172.30.240.11:2113,172.30.240.13:2113
      EVENTSTORE_ADVERTISE_HOST_TO_CLIENT_AS: node2
    networks:
      default: { ipv4_address: 172.30.240.12 }
    volumes:
      - ./certs/ca:/certs/ca:ro
      - ./certs/node2:/certs/node:ro
      - events2:/var/lib/eventstore
    healthcheck:
      <<: *health
      test: [CMD, curl, --fail, --silent, --cacert, /certs/ca/ca.crt, 'https://node2:2113/health/live']

  node3:
    <<: *node
    environment:
      <<: *settings
      EVENTSTORE_NODE_IP: 172.30.240.13
      EVENTSTORE_REPLICATION_IP: 172.30.240.13
      EVENTSTORE_GOSSIP_SEED: 172.30.240.11:2113,172.30.240.12:2113
      EVENTSTORE_ADVERTISE_HOST_TO_CLIENT_AS: node3
    networks:
      default: { ipv4_address: 172.30.240.13 }
    volumes:
      - ./certs/ca:/certs/ca:ro
      - ./certs/node3:/certs/node:ro
      - events3:/var/lib/eventstore
    healthcheck:
      <<: *health
      test: [CMD, curl, --fail, --silent, --cacert, /certs/ca/ca.crt, 'https://node3:2113/health/live']

  index-ledger:
    build: ../..
    command: [serve, --host, 0.0.0.0, --port, '8040', --live, --verify-after-close]
    environment:
      INDEX_LEDGER: esdb://ledger:${LEDGER_PASSWORD:?}@node1:2113,node2:2113,node3:2113?tlsCAFile=/certs/ca/ca.crt
      # Passed on if they are set.
      INDEX_LEDGER_ALERT_URL:
      INDEX_LEDGER_ALERT_SECRET:
    depends_on:
      node1: { condition: service_healthy }
      node2: { condition: service_healthy }
      node3: { condition: service_healthy }
    ports:
      - 127.0.0.1:8040:8040
    volumes:
      - ./certs/ca:/certs/ca:ro
      - files:/var/lib/index-ledger
      - cache:/var/cache/index-ledger
    init: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 30s
    restart: unless-stopped

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.240.0/24

volumes:
  events1:
  events2:
  events3:
  files:
  cache:

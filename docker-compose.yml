# regledger on PostgreSQL. Set POSTGRES_PASSWORD in .env first; see docs/operating.md.
name: regledger

x-regledger: &regledger
  build: .
  environment:
    REGLEDGER_DATABASE_URL: postgresql://regledger@database/regledger
    # The host reaches the published port through the gateway below.
    REGLEDGER_TRUSTED_PROXIES: ${TRUSTED_PROXIES:-172.30.77.1}
    # Kept out of the URL, so that any character will do.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  volumes: ["backups:/data"]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  database:
    image: postgres:17
    user: postgres
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    configs: [{source: roles, target: /docker-entrypoint-initdb.d/roles.sql}]
    volumes: ["ledger:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: during its first start the server listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=regledger]
      interval: 5s
      retries: 20
    restart: unless-stopped

  migrate:
    <<: *regledger
    command: [init]
    depends_on:
      database: {condition: service_healthy}

  service:
    <<: *regledger
    command: [serve]
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      migrate: {condition: service_completed_successfully}
    stop_grace_period: 40s
    restart: unless-stopped

configs:
  roles:
    file: scripts/roles.sql

networks:
  default:
    ipam:
      config: [{subnet: 172.30.77.0/24, gateway: 172.30.77.1}]

volumes:
  ledger:
  backups:

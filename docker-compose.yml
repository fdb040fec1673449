# Put POSTGRES_PASSWORD into a .env file, then: docker compose up --build
# docs/operations.md describes the other variables.
name: enterprise-rating

x-application: &application
  build: .
  init: true
  restart: unless-stopped
  volumes:
    - data:/data
  environment:
    DATABASE_URL: postgres://rating@postgres:5432/rating
    # Apart from the URL, so that the password may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?}
    REDIS_URL: redis://redis:6379/0
    PRODUCTION: ${PRODUCTION:-}
    SECRET_KEY: ${SECRET_KEY:-}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-}
    # The proxy's address varies inside Docker, and only this machine can reach the port.
    TRUSTED_PROXY: "*"
    HSTS_SECONDS: ${HSTS_SECONDS:-}
    PUBLIC_RATINGS: ${PUBLIC_RATINGS:-}
    SITE_URL: ${SITE_URL:-}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    MAX_UPLOAD_MB: ${MAX_UPLOAD_MB:-}
    API_RATE_LIMIT: ${API_RATE_LIMIT:-}
    CORS_ORIGINS: ${CORS_ORIGINS:-}
    JOB_LEASE_SECONDS: ${JOB_LEASE_SECONDS:-}
    RECOMPUTE_DELAY_SECONDS: ${RECOMPUTE_DELAY_SECONDS:-}
    SCORE_CACHE_MB: ${SCORE_CACHE_MB:-}
    LOG_FORMAT: ${LOG_FORMAT:-}
    LOG_LEVEL: ${LOG_LEVEL:-}

services:
  web:
    <<: *application
    command: enterprise-rating serve --host 0.0.0.0 --port 8000 --no-worker
    ports:
      - "127.0.0.1:8000:8000"
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - >-
          from http.client import HTTPConnection as C; c = C("127.0.0.1:8000");
          c.request("GET", "/healthz"); assert c.getresponse().status == 200
      interval: 10s
      timeout: 15s
      start_period: 10m

  worker:
    <<: *application
    command: >-
      celery --quiet -A rating_site worker --concurrency ${WORKER_SLOTS:-2}
      --without-gossip --without-mingle --without-heartbeat
    stop_grace_period: 1m
    depends_on:
      web: { condition: service_healthy } # It migrates the database.

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: rating
      POSTGRES_DB: rating
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rating]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7
    restart: unless-stopped
    # It carries only jobs' numbers, which are sent again if lost, so it saves nothing.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:

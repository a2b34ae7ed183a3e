# Two copies of the bot on one PostgreSQL. Put the Slack tokens and POSTGRES_PASSWORD (letters and digits) in .env.
services:
  adventure:
    build: .
    env_file: .env
    environment:
      DATABASE_URL: postgres://adventure:${POSTGRES_PASSWORD:?set it in .env}@database/adventure
      HOST: 0.0.0.0
      PORT: "3000"
    # One for each copy, on this host only: for a proxy with TLS, and for Prometheus.
    ports:
      - "127.0.0.1:3000-3001:3000"
    depends_on:
      database:
        condition: service_healthy
    deploy:
      replicas: 2
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:3000/healthz')"]
      interval: 30s
    restart: unless-stopped
    stop_grace_period: 15s

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: adventure
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "adventure"]
      interval: 5s
    restart: unless-stopped
    volumes:
      - data:/var/lib/postgresql/data

volumes:
  data:

# NEO4J_PASSWORD=... docker compose -f docker/compose.yaml run --rm coterie demo
name: coterie

services:
  neo4j:
    image: neo4j:5.26.30-community
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD to a password of at least 8 characters}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j-data:/data
    healthcheck:
      test: ["CMD-SHELL", 'NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$${NEO4J_AUTH#*/}" cypher-shell "RETURN 1"']
      interval: 10s
      timeout: 20s
      retries: 20

  coterie:
    build: &build
      context: ..
      dockerfile: docker/Dockerfile
    profiles: [cli]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD}
    volumes:
      - ${COTERIE_DATA:-.}:/data
    depends_on:
      neo4j:
        condition: service_healthy

  # docker compose -f docker/compose.yaml --profile cluster up --build --scale worker=4
  # Then give commands --cluster tcp://scheduler:8786. The scheduler has no login, so its port is not published.
  scheduler:
    build: *build
    profiles: [cluster]
    entrypoint: [dask, scheduler, --no-dashboard]
    command: []

  worker:
    build: *build
    profiles: [cluster]
    entrypoint: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard]
    command: []
    depends_on: [scheduler]

volumes:
  neo4j-data:

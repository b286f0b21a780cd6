# Build from the repository's root: docker build -f docker/Dockerfile -t coterie .
FROM python:3.11-slim

COPY pyproject.toml README.md LICENSE /src/
COPY platform /src/platform
COPY cli /src/cli
COPY cypher /src/cypher
COPY migrations /src/migrations
RUN pip install --no-cache-dir '/src[dask]' && rm -rf /src && useradd --create-home coterie

USER coterie
WORKDIR /data
ENTRYPOINT ["coterie"]
CMD ["--help"]

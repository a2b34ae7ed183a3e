FROM python:3.12-slim

# Pillow's own font has only Latin letters.
RUN apt-get update && apt-get install --yes --no-install-recommends fonts-dejavu-core && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml constraints.txt README.md LICENSE /source/
COPY adventure /source/adventure
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[postgres]' && rm -rf /source

RUN useradd --create-home --uid 1000 adventure && install -d -o adventure /data
USER adventure
WORKDIR /data
VOLUME /data
ENV DATABASE_URL=sqlite:////data/adventure.db HOST=0.0.0.0 PORT=3000
EXPOSE 3000
CMD ["adventure", "serve"]

FROM python:3.11-slim AS build
WORKDIR /source
COPY constraints.txt pyproject.toml README.md ./
COPY models models
COPY services services
RUN python -m venv /opt/boilerhouse \
 && /opt/boilerhouse/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/boilerhouse /opt/boilerhouse
# A new named volume takes its owner from the folder that it is mounted on.
RUN useradd --uid 10001 --no-create-home boilerhouse \
 && install -d -o boilerhouse /data /dashboards /rules
ENV PATH=/opt/boilerhouse/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    BOILERHOUSE_SITE=/etc/boilerhouse/site.yaml \
    BOILERHOUSE_DATA_DIR=/data
USER 10001
ENTRYPOINT ["boilerhouse"]
CMD ["run"]

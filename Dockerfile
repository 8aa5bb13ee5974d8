FROM python:3.12-slim AS build
WORKDIR /source
COPY pyproject.toml requirements.lock README.md ./
COPY migrations migrations
COPY src src
RUN python -m venv /opt/regledger \
    && /opt/regledger/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.12-slim
COPY --from=build /opt/regledger /opt/regledger
RUN useradd --system --uid 10001 regledger && install -d -o regledger /data
ENV PATH=/opt/regledger/bin:$PATH REGLEDGER_HOST=0.0.0.0
USER 10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=8s --start-period=20s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["regledger"]
CMD ["serve"]

# From the top of the checkout: docker build -f docker/cpu.Dockerfile -t mlarm .
FROM debian:12.11-slim AS build
WORKDIR /opt/mlarm
COPY scripts/install.sh scripts/environment.sh scripts/
RUN scripts/install.sh mpi python
COPY . .
RUN scripts/build.sh datagen pca train simulate analyze \
    && scripts/wheel.sh dist \
    && python3 -m venv .venv-package \
    && .venv-package/bin/pip install --no-cache-dir dist/*.whl

FROM debian:12.11-slim
# The executables look for the models and the plotting tools where they were built.
WORKDIR /opt/mlarm
COPY scripts/install.sh scripts/environment.sh scripts/
RUN scripts/install.sh runtime \
    && apt-get clean && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 mlarm \
    && install -d -o mlarm -g mlarm /out
COPY --from=build /opt/mlarm/.venv-package .venv-package
COPY configs configs
COPY figures figures
COPY models models
COPY python python
COPY studies studies
COPY docker/entrypoint.sh docker/
COPY --from=build /opt/mlarm/build/bin build/bin
ENV PATH=/opt/mlarm/build/bin:/opt/mlarm/.venv-package/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib
USER 1000:1000
WORKDIR /out
# Process 1 gets no default signal handling. tini passes Ctrl-C on to the command and its children.
ENTRYPOINT ["tini", "-g", "--", "/opt/mlarm/docker/entrypoint.sh"]

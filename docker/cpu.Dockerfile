# From the top of the checkout: docker build -f docker/cpu.Dockerfile -t mlarm .
FROM debian:12.11-slim AS build
WORKDIR /opt/mlarm
COPY scripts/install.sh scripts/environment.sh scripts/
RUN scripts/install.sh mpi python
COPY . .
RUN scripts/build.sh datagen pca train simulate analyze \
    && strip build/bin/* \
    && docker/gather_libtorch.sh /libtorch \
    && docker/install_package.sh

FROM debian:12.11-slim
# The executables look for the models and the plotting tools where they were built.
WORKDIR /opt/mlarm
COPY scripts/install.sh scripts/environment.sh scripts/
COPY --from=build /libtorch /
# The .pth file lends the package's libraries to the system's Python, which draws the pictures.
RUN scripts/install.sh libraries \
    && ldconfig && apt-get clean && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 mlarm \
    && install -d -o mlarm -g mlarm /out \
    && install -d /usr/local/lib/python3.11/dist-packages \
    && echo /opt/mlarm/.venv-package/lib/python3.11/site-packages \
    >/usr/local/lib/python3.11/dist-packages/mlarm.pth
COPY --from=build /opt/mlarm/.venv-package .venv-package
COPY LICENSE .
COPY configs configs
COPY figures figures
COPY models models
COPY python python
COPY studies studies
COPY docker/entrypoint.sh docker/
COPY --from=build /opt/mlarm/build/bin build/bin
ENV PATH=/opt/mlarm/build/bin:/opt/mlarm/.venv-package/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib
LABEL org.opencontainers.image.licenses="GPL-3.0-or-later AND LicenseRef-packages"
USER 1000:1000
WORKDIR /out
# Process 1 gets no default signal handling. tini passes Ctrl-C on to the command and its children.
ENTRYPOINT ["tini", "-g", "--", "/opt/mlarm/docker/entrypoint.sh"]

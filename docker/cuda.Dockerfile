# From the top of the checkout: docker build -f docker/cuda.Dockerfile -t mlarm-cuda .
# The install script needs Debian, so NVIDIA's image only lends its toolkit.
FROM nvidia/cuda:13.0.0-devel-ubuntu22.04 AS toolkit

FROM debian:12.11-slim AS build
COPY --from=toolkit /usr/local/cuda-13.0 /usr/local/cuda
ENV PATH=/usr/local/cuda/bin:$PATH
WORKDIR /opt/mlarm
COPY scripts/install.sh scripts/environment.sh scripts/
RUN scripts/install.sh mpi cuda python
COPY . .
RUN scripts/build_cuda.sh datagen pca train simulate analyze \
    && strip build-cuda/bin/* \
    && docker/install_package.sh
# Of the wheels for torch, only the shared libraries and their licences are needed.
RUN find .venv-cuda/lib ! -type d ! -path '*/torch/lib/*.so*' ! -path '*/nvidia/*.so*' \
    ! -path '*/torch-*.dist-info/*' ! -path '*/nvidia_*.dist-info/*' -delete \
    && find .venv-cuda/lib -type d -empty -delete

FROM debian:12.11-slim
# The executables look for the models and for LibTorch where they were built.
WORKDIR /opt/mlarm
COPY scripts/install.sh scripts/environment.sh scripts/
# The .pth file lends the package's libraries to the system's Python, which draws the pictures.
RUN scripts/install.sh libraries \
    && apt-get clean && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 mlarm \
    && install -d -o mlarm -g mlarm /out \
    && install -d /usr/local/lib/python3.11/dist-packages \
    && echo /opt/mlarm/.venv-package/lib/python3.11/site-packages \
    >/usr/local/lib/python3.11/dist-packages/mlarm.pth
COPY --from=build /opt/mlarm/.venv-cuda/lib .venv-cuda/lib
COPY --from=build /opt/mlarm/.venv-package .venv-package
COPY LICENSE .
COPY configs configs
COPY figures figures
COPY models models
COPY python python
COPY studies studies
COPY docker/entrypoint.sh docker/
COPY --from=build /opt/mlarm/build-cuda/bin build/bin
# The wheel brings the CUDA libraries, and `docker run --gpus all` the driver.
ENV PATH=/opt/mlarm/build/bin:/opt/mlarm/.venv-package/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib \
    LD_LIBRARY_PATH=/opt/mlarm/.venv-cuda/lib/python3.11/site-packages/nvidia/cu13/lib \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility
LABEL org.opencontainers.image.licenses="GPL-3.0-or-later AND LicenseRef-packages AND LicenseRef-NVIDIA"
USER 1000:1000
WORKDIR /out
# Process 1 gets no default signal handling. tini passes Ctrl-C on to the command and its children.
ENTRYPOINT ["tini", "-g", "--", "/opt/mlarm/docker/entrypoint.sh"]

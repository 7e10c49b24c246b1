# An image for Kubernetes. It has never been built or run by this project.
#   docker build -f submit/Dockerfile --build-arg JAR=jobs/target/edgewise.jar -t edgewise:0.1.0 .
# Add --platform linux/amd64 where the cluster's processors are not yours, and --target gpu for the
# image that submit/gpu.conf expects (x86-64 only).

# The S3 connector must have the version of the Hadoop that Spark ships. The jar has PyTorch for
# the machine that built it, which may be a Mac, so the image gets its own.
FROM maven:3.9-eclipse-temurin-17 AS libraries
ARG HADOOP=3.4.2
ARG AWS_SDK=2.29.52
RUN for artifact in "org.apache.hadoop:hadoop-aws:$HADOOP" "software.amazon.awssdk:bundle:$AWS_SDK" \
      software.amazon.s3.analyticsaccelerator:analyticsaccelerator-s3:1.2.1 \
      "ai.djl.pytorch:pytorch-native-cpu:2.7.1:jar:linux-$(uname -m)"; do \
      mvn -B -q dependency:copy -Dartifact="$artifact" -DoutputDirectory=/libraries || exit 1; \
    done

FROM apache/spark:4.1.4 AS base
ARG JAR=edgewise.jar
COPY --from=libraries /libraries/ /opt/spark/jars/
COPY $JAR /opt/edgewise.jar

# DJL counts GPUs with a library named libcudart.so, which it looks for on the system's path. It
# loads every library in libtorch's folder, so those that need Python or serve tests are left out.
FROM nvidia/cuda:12.8.1-base-ubuntu22.04 AS cuda
ADD https://download.pytorch.org/libtorch/cu128/libtorch-cxx11-abi-shared-with-deps-2.7.1%2Bcu128.zip /libtorch.zip
RUN apt-get update && apt-get install -y unzip \
    && unzip -q /libtorch.zip 'libtorch/lib/*' -x '*nnapi*' '*python*' '*_test.so' '*with_compiler*' -d /opt \
    && mkdir /opt/cudart && cp -L /usr/local/cuda/lib64/libcudart.so.12 /opt/cudart/ \
    && ln -s libcudart.so.12 /opt/cudart/libcudart.so

FROM base AS gpu
COPY --from=cuda /opt/libtorch /opt/libtorch
COPY --from=cuda /opt/cudart /opt/cudart
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility

FROM base

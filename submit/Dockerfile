# An image for Kubernetes. It has never been built or run by this project.
#   docker build -f submit/Dockerfile --build-arg JAR=jobs/target/edgewise.jar -t edgewise:0.1.0 .

# The S3 connector must have the version of the Hadoop that Spark ships.
FROM maven:3.9-eclipse-temurin-17 AS connector
ARG HADOOP=3.4.2
ARG AWS_SDK=2.29.52
RUN for artifact in "org.apache.hadoop:hadoop-aws:$HADOOP" "software.amazon.awssdk:bundle:$AWS_SDK" \
      software.amazon.s3.analyticsaccelerator:analyticsaccelerator-s3:1.2.1; do \
      mvn -B -q dependency:copy -Dartifact="$artifact" -DoutputDirectory=/connector || exit 1; \
    done

FROM apache/spark:4.1.4
ARG JAR=edgewise.jar
COPY --from=connector /connector/ /opt/spark/jars/
COPY $JAR /opt/edgewise.jar

package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.fs.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The quickstart on YARN, and on the other releases of Spark, which Maven fetches. */
@Tag("slow")
class PlatformFaultIT {
  private static final String JAVA = System.getProperty("java.home");
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  @TempDir Path folder;

  private static void assertRecovered(InputStream summary) throws IOException {
    try (summary) {
      JsonNode results = Json.MAPPER.readTree(summary).get("results");
      assertThat(results)
          .hasSize(2)
          .allMatch(result -> result.get("relative_l1_error").asDouble(1) < 0.02);
    }
  }

  private Configuration loopback() {
    Configuration settings = new Configuration();
    Stream.of(
            "dfs.datanode.hostname",
            "yarn.resourcemanager.hostname",
            "yarn.nodemanager.hostname",
            "yarn.resourcemanager.bind-host",
            "yarn.nodemanager.bind-host",
            "yarn.timeline-service.bind-host")
        .forEach(key -> settings.set(key, "127.0.0.1"));
    Map.of(
            "yarn.nodemanager.disk-health-checker.enable",
            "false",
            "yarn.scheduler.capacity.maximum-am-resource-percent",
            "1",
            "yarn.scheduler.capacity.root.queues",
            "default",
            "yarn.scheduler.capacity.root.default.capacity",
            "100",
            "yarn.minicluster.yarn.nodemanager.resource.memory-mb",
            "16384",
            "yarn.nodemanager.vmem-check-enabled",
            "false")
        .forEach(settings::set);
    return settings;
  }

  @Test
  @Tag("platform")
  void onYarnInClientAndInClusterMode() throws Exception {
    try (MiniDFSCluster hdfs =
            new MiniDFSCluster.Builder(loopback(), folder.resolve("hdfs").toFile()).build();
        MiniYARNCluster yarn = new MiniYARNCluster("edgewise", 1, 1, 1)) {
      yarn.init(hdfs.getConfiguration(0));
      yarn.start();
      assertThat(yarn.waitForNodeManagersToConnect(60_000)).isTrue();
      // The mini cluster's stand-in for racks is a test class, which Spark does not have.
      yarn.getConfig().unset("net.topology.node.switch.mapping.impl");
      Path site = Files.createDirectory(folder.resolve("site"));
      for (String name : List.of("core-site.xml", "yarn-site.xml")) {
        try (OutputStream out = Files.newOutputStream(site.resolve(name))) {
          yarn.getConfig().writeXml(out);
        }
      }
      String extra = Launch.jars("spark-yarn_.*").get(0);
      for (String mode : List.of("client", "cluster")) {
        Launch.edgewise(
                folder,
                Map.of("HADOOP_CONF_DIR", site.toString(), "SPARK_DIST_CLASSPATH", extra),
                Launch.configured(
                    List.of(
                        "run",
                        "conf/quickstart.yml",
                        "--out",
                        "hdfs:///" + mode,
                        "--deploy-mode",
                        mode,
                        "--properties-file",
                        ROOT.resolve("submit/yarn.conf")),
                    Stream.concat(
                        Stream.of(
                            "spark.yarn.jars=local:" + Launch.SPARK + "/jars/*",
                            "spark.executor.instances=1",
                            "spark.executor.cores=2",
                            "spark.ui.enabled=false",
                            "spark.driver.host=127.0.0.1",
                            "spark.driver.bindAddress=127.0.0.1",
                            "spark.executor.bindAddress=127.0.0.1"),
                        Stream.of("spark.executorEnv.", "spark.yarn.appMasterEnv.")
                            .flatMap(
                                place ->
                                    Stream.of(
                                        place + "JAVA_HOME=" + JAVA,
                                        place + "SPARK_LOCAL_IP=127.0.0.1")))))
            .endsWith(0);
        assertRecovered(
            hdfs.getFileSystem().open(new org.apache.hadoop.fs.Path("/" + mode + "/summary.json")));
      }
    }
  }

  private Launch submit(Path jars, String jar) throws IOException {
    return Launch.of(
        folder,
        Map.of(),
        List.of(
            JAVA + "/bin/java",
            "@" + ROOT.resolve("submit/jvm.options"),
            "-cp",
            jars + "/*",
            "org.apache.spark.deploy.SparkSubmit",
            "--master",
            "local[2]",
            ROOT.resolve("jobs/target").resolve(jar),
            "run",
            "conf/quickstart.yml",
            "--out",
            "run"));
  }

  @Test
  void onSparkThreeWithItsOwnJarAlone() throws Exception {
    Launch.of(folder, Map.of(), List.of("mvn", "-B", "-q", "-f", ROOT, "-Pspark3", "package"))
        .endsWith(0);
    Path jars = ROOT.resolve("jobs/target/spark3/spark/jars");
    assertThat(submit(jars, "edgewise.jar").endsWith(2))
        .contains("edgewise: Spark 3.5.10 needs edgewise-spark3.jar")
        .doesNotContain("Exception");
    submit(jars, "edgewise-spark3.jar").endsWith(0);
    assertRecovered(Files.newInputStream(folder.resolve("run/summary.json")));
  }

  @Test
  @Tag("platform")
  void onTheFirstSparkFour() throws Exception {
    Launch.of(
            folder,
            Map.of(),
            List.of(
                "mvn",
                "-B",
                "-q",
                "-f",
                Edgewise.file(
                    folder,
                    "pom.xml",
                    Files.readString(Path.of("src/assembly/spark-pom.xml"))
                        .replace("${project.version}", "1")
                        .replace("${scala.version}", "2.13.16")
                        .replace("${hadoop.client.version}", "3.4.1")
                        .replace("${spark.version}", "4.0.5")),
                "dependency:copy-dependencies"))
        .endsWith(0);
    submit(folder.resolve("target/dependency"), "edgewise.jar").endsWith(0);
    assertRecovered(Files.newInputStream(folder.resolve("run/summary.json")));
  }
}

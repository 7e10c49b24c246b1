package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.store.Manifest;
import org.jspecify.annotations.Nullable;

/** Whether this jar can run on the Spark that started it. It touches no class of Spark or Scala. */
final class SparkVersion {
  private SparkVersion() {}

  /** Why it cannot, or null. */
  static @Nullable String obstacle() {
    return obstacle(
        Manifest.property("/spark-version-info.properties", "version"),
        Manifest.property("/library.properties", "version.number"),
        Manifest.property("/edgewise.properties", "scala"));
  }

  static @Nullable String obstacle(String spark, String scala, String builtFor) {
    boolean four = spark.startsWith("4.");
    if (!four && !(spark.startsWith("3.5.") && scala.startsWith("2.12."))) {
      return "Spark %s with Scala %s is not supported. Use Spark 4, or Spark 3.5 with Scala 2.12"
          .formatted(spark, scala);
    }
    String jar =
        four
            ? "edgewise.jar, which mvn package builds"
            : "edgewise-spark3.jar, which mvn -Pspark3 package builds";
    return scala.startsWith(builtFor + ".") ? null : "Spark " + spark + " needs " + jar;
  }
}

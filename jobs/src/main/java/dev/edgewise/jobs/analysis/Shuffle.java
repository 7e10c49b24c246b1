package dev.edgewise.jobs.analysis;

import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.serializer.JavaSerializer;

/**
 * A shuffle of large values. Spark's usual streams each keep their last hundred objects reachable,
 * which over many partitions is all that a task has written. These let go of each value at once.
 */
final class Shuffle {
  private Shuffle() {}

  /** The keys are task numbers, which a hash partitioner leaves as they are. */
  static <T> JavaPairRDD<Integer, T> toTasks(JavaPairRDD<Integer, T> values, int tasks) {
    SparkConf forgetful = new SparkConf(false).set("spark.serializer.objectStreamReset", "1");
    return JavaPairRDD.fromRDD(
        new ShuffledRDD<Integer, T, T>(
                values.rdd(),
                new HashPartitioner(tasks),
                values.kClassTag(),
                values.vClassTag(),
                values.vClassTag())
            .setSerializer(new JavaSerializer(forgetful)),
        values.kClassTag(),
        values.vClassTag());
  }
}

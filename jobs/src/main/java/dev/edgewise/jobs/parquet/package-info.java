/**
 * Our tables as plain Parquet, read and written through the Hadoop client. Spark SQL is not
 * involved, which saves its start-up time and its commit protocol.
 */
package dev.edgewise.jobs.parquet;

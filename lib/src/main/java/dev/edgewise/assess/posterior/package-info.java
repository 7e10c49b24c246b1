/**
 * Summaries of samples. The accumulators here merge in any order, so Spark can aggregate them
 * however the data are partitioned.
 */
package dev.edgewise.assess.posterior;

/**
 * The checks that a fit must pass, the edges that it may claim, and its verdict in words. Nothing
 * here knows Spark, or the name of a method.
 */
package dev.edgewise.jobs.analysis.verdict;

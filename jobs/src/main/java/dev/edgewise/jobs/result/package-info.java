/**
 * What a posterior means: its metrics, its warnings, the files that people open and its part of the
 * report. Nothing here knows Spark, or the name of a model or a method.
 */
@NullMarked
package dev.edgewise.jobs.result;

import org.jspecify.annotations.NullMarked;

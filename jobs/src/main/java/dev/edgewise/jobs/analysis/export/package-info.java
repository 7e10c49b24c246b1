/** A judged fit as the files that people open, and as the values that the report draws. */
package dev.edgewise.jobs.analysis.export;

/**
 * Forecasts and what-ifs: each draw of a posterior is simulated through its own model, from the end
 * of a series.
 */
package dev.edgewise.forecast;

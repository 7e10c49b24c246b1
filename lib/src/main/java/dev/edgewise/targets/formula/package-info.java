/**
 * Typed equations as a regression: the prediction of each next row, linearised in the unknowns
 * about their best fit.
 */
package dev.edgewise.targets.formula;

/** Models of events as regressions: their columns, their likelihood, and quick fits. */
@NullMarked
package dev.edgewise.targets.steps;

import org.jspecify.annotations.NullMarked;

/**
 * How observations scatter about what a model predicts. Nothing here knows a model or a sampler.
 */
@NullMarked
package dev.edgewise.model.likelihood;

import org.jspecify.annotations.NullMarked;

/**
 * The regression for unknown dynamics, in which each source is a group of general features. Nothing
 * here knows a sampler.
 */
@NullMarked
package dev.edgewise.targets.auto;

import org.jspecify.annotations.NullMarked;

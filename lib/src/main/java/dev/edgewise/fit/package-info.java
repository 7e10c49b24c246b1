/**
 * The misfit of a whole network as a function of its weights, and its minimum inside their bounds.
 */
@NullMarked
package dev.edgewise.fit;

import org.jspecify.annotations.NullMarked;

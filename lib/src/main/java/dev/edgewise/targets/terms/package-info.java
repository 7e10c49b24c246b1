/**
 * The regression of what each node does next on its sources' features, and its fits by least
 * squares. Nothing here knows a method.
 */
@NullMarked
package dev.edgewise.targets.terms;

import org.jspecify.annotations.NullMarked;

/**
 * The steps of a recording in the form that a regression needs: where features are evaluated, and
 * how they reach each observation. Nothing here knows a model or a method.
 */
@NullMarked
package dev.edgewise.data.transition;

import org.jspecify.annotations.NullMarked;

/** Whether the data determine a network, and whether a fitted one leaves only noise. */
@NullMarked
package dev.edgewise.check;

import org.jspecify.annotations.NullMarked;

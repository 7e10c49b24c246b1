/** Whether the data determine a network, and whether a fitted one leaves only noise. */
@NullMarked
package dev.edgewise.assess.check;

import org.jspecify.annotations.NullMarked;

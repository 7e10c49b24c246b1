/** The language of typed equations: its parser, and its trees with their derivatives. */
package dev.edgewise.formula;

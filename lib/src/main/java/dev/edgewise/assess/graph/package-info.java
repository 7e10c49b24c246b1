/** Questions about a whole network: each is a function of one draw, and a summary of many. */
package dev.edgewise.assess.graph;

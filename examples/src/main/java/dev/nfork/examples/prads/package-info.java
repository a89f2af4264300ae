/** A passive inventory of hosts and services. */
@NullMarked
package dev.nfork.examples.prads;

import org.jspecify.annotations.NullMarked;

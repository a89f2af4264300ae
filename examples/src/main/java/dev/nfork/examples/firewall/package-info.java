/** A stateful firewall. */
@NullMarked
package dev.nfork.examples.firewall;

import org.jspecify.annotations.NullMarked;

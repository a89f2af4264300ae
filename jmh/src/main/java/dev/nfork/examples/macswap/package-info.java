/** The least that an NF can do, for comparing the runtime with DPDK's own forwarder. */
@NullMarked
package dev.nfork.examples.macswap;

import org.jspecify.annotations.NullMarked;

/**
 * Live ports that have an IP address: they answer ARP, neighbour discovery and ping, and address
 * each frame to its next hop. It all happens outside transactions, between the device and the
 * worker.
 */
@NullMarked
package dev.nfork.internal.link;

import org.jspecify.annotations.NullMarked;

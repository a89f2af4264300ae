/** A Maglev load balancer. */
@NullMarked
package dev.nfork.examples.loadbalancer;

import org.jspecify.annotations.NullMarked;
